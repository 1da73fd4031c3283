// A log's sector labels state its geometry and their own place in it, so the user need not. docs/flash-log.md has the layout.
import { Crc, CRC32 } from "../../src/codec/index.js";
import { FlashLog } from "../../src/flash/index.js";
import { hexNumber } from "../../targets/node/hil/text.js";
import { SimNorFlash } from "../../targets/sim/index.js";

const MAGIC = "SLOG";
const LABEL_SIZE = 32;
const MAX_SECTOR_SIZE = 0x100000;

interface Place {
  readonly start: number;
  readonly size: number;
  readonly writeSize: number;
  readonly sectorSize: number;
}

function alignmentOf(address: number): number {
  return address ? address & -address : Infinity;
}

/** Where the log lies that the label at `at` belongs to, if it is a label. The image begins at address `base`. */
function placeFromLabel(image: Buffer, at: number, base: number): Place | undefined {
  if (at + LABEL_SIZE > image.length) return undefined;
  if (new Crc(CRC32).update(image, at, LABEL_SIZE - 4).value !== image.readUInt32LE(at + LABEL_SIZE - 4))
    return undefined;
  if (image.readUInt16LE(at + 4) > 1) throw new Error("the log has a newer format: upgrade steadyio");
  const writeSize = image.readUInt16LE(at + 6);
  const [sectorSize, count, sequence] = [8, 12, 16].map((field) => image.readUInt32LE(at + field));
  if (!writeSize || !count || !sectorSize || sectorSize > MAX_SECTOR_SIZE || sectorSize % writeSize)
    return undefined;
  // A sector has two copies of its label. A log starts on an erase block, which tells which copy this is.
  const ifFirst = at - 2 * writeSize - (sequence % count) * sectorSize;
  const ifSecond = ifFirst - Math.ceil(LABEL_SIZE / writeSize) * writeSize;
  const start = alignmentOf(base + ifSecond) > alignmentOf(base + ifFirst) ? ifSecond : ifFirst;
  return { start, size: count * sectorSize, writeSize, sectorSize };
}

function findPlaces(image: Buffer, base: number): Place[] {
  const places: Place[] = [];
  for (let at = image.indexOf(MAGIC); at >= 0;) {
    const place = placeFromLabel(image, at, base);
    if (place) places.push(place);
    at = image.indexOf(MAGIC, Math.max(at + 1, place ? place.start + place.size : 0));
  }
  return places;
}

/** Finds the one log in an image that begins at address `base`, and mounts it. A blank image holds none. */
export function findLog(bytes: Uint8Array, base: number): FlashLog | undefined {
  const places = findPlaces(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), base);
  const options = ({ start, size }: Place): string =>
    `--address ${hexNumber(Math.max(0, base + start))} --length ${size}`;
  if (!places.length) {
    if (bytes.every((byte) => byte === 0xff)) return undefined;
    throw new Error("found no log: the flash holds other data");
  }
  if (places.length > 1)
    throw new Error(`found ${places.length} logs: choose ${places.slice(0, 8).map(options).join(", or ")}`);
  const [{ start, size, writeSize, sectorSize }] = places;
  if (start < 0 || start + size > bytes.length)
    throw new Error(`found only part of a log of ${size} bytes: read all of it (${options(places[0])})`);
  const storage = bytes.subarray(start, start + size);
  const log = new FlashLog(new SimNorFlash({ storage, writeSize, eraseSize: sectorSize }), { sectorSize });
  const error = log.mount();
  // The advice after the colon is for programs.
  if (error) throw new Error(`cannot read the log: ${error.message.split(":")[0]}`);
  return log;
}
