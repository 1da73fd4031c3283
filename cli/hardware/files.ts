import { checkWritable, explained, readBounded, writeWhole } from "../../hardware-test/files.js";

/** The size of the largest 25-series chip. */
const MAX_IMAGE_MIB = 512;

/** Reads a flash image of 1 byte to 512 MiB. */
export function readImage(path: string): Uint8Array {
  return explained(`read ${path}`, () => {
    const image = readBounded(path, MAX_IMAGE_MIB);
    if (!image.length) throw new Error("it is empty");
    return image;
  });
}

/** Checks that `path` can be written, before the long work begins, and returns the function that writes it. */
export function outputFile(path: string, force: boolean = false): (content: Uint8Array | string) => void {
  explained(`write ${path}`, () => checkWritable(path, force));
  return (content) => explained(`write ${path}`, () => writeWhole(path, content, force));
}
