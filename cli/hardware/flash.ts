import { type Command, Option } from "commander";
import type { HilFlashRange, RemoteFlash } from "../../hardware-test/index.js";
import { hexNumber, printable } from "../../hardware-test/client/text.js";
import { addPortOptions, type PortOptions, withBoard } from "./board.js";
import { outputFile, readImage } from "./files.js";
import { interruptible } from "./interrupt.js";
import { parseLength, parseSize } from "./numbers.js";
import { withProgress } from "./progress.js";

/** The options that pick a part of a board's flash. */
export interface FlashOptions extends PortOptions {
  readonly flash?: string;
  readonly address?: number;
  readonly length?: number;
}

interface Options extends FlashOptions {
  readonly verify: boolean;
  readonly force?: boolean;
  readonly all?: boolean;
}

/** Adds the options that say which flash is meant. */
export function addFlashOptions(command: Command): Command {
  return addPortOptions(command).option("--flash <name>", "which flash (default: the agent's first)");
}

/** Runs `action` on the board's flash, once that is idle. */
export function withFlash<T>(options: FlashOptions, action: (flash: RemoteFlash) => Promise<T>): Promise<T> {
  return withBoard(options, async (board) => {
    const flash = board.flash(options.flash);
    await flash.ready();
    return action(flash);
  });
}

/** Reads the part that the options name. By default that runs to the end of the range that the agent serves. */
export async function readPart(
  flash: RemoteFlash,
  options: FlashOptions,
): Promise<{ address: number; bytes: Uint8Array }> {
  const { ranges } = flash.info;
  const address = options.address ?? ranges[0]?.address ?? 0;
  const ends = ranges
    .filter((range) => range.address <= address)
    .map((range) => range.address + range.length);
  const length = options.length ?? Math.max(address + 1, ...ends) - address;
  await flash.check("read", address, length);
  return {
    address,
    bytes: await withProgress("read", length, (progress) => flash.read(address, length, progress)),
  };
}

const place = ({ address, length }: HilFlashRange): string => `${length} bytes at ${hexNumber(address, 6)}`;

/** Compares the flash with `bytes` unless told not to, and gives the words for the report. */
async function verify(
  flash: RemoteFlash,
  address: number,
  bytes: Uint8Array,
  options: Options,
  afterStep?: () => void,
): Promise<string> {
  if (!options.verify) return "not verified";
  await withProgress("verify", bytes.length, (progress) => flash.verify(address, bytes, progress), afterStep);
  return "verified";
}

function printId({ info }: RemoteFlash): void {
  console.log(`JEDEC ID    ${info.id ? hexNumber(info.id, 6) : "unknown"}`);
  console.log(`size        ${info.size}\nerase size  ${info.eraseSize}\nwrite size  ${info.writeSize}`);
  for (const range of info.ranges)
    console.log(`${range.writable ? "writable " : "read-only"}   ${place(range)}`);
}

async function read(file: string, options: Options): Promise<void> {
  const save = outputFile(file, options.force);
  await withFlash(options, async (flash) => {
    const { address, bytes } = await readPart(flash, options);
    const verdict = await verify(flash, address, bytes, options);
    save(bytes);
    console.log(`Read ${place({ address, length: bytes.length })} into ${printable(file)}, ${verdict}.`);
  });
}

function changeFlash(
  options: Options,
  change: (flash: RemoteFlash, checkpoint: (progress: string) => void) => Promise<void>,
): Promise<void> {
  return interruptible((checkpoint) => withFlash(options, (flash) => change(flash, checkpoint)));
}

async function write(file: string, options: Options): Promise<void> {
  const image = readImage(file);
  const address = options.address ?? 0;
  await changeFlash(options, async (flash, checkpoint) => {
    await flash.check("write", address, image.length);
    // Erasing takes whole blocks, so what shares the first and last block with the image is put back.
    const { eraseSize } = flash.info;
    const start = address - (address % eraseSize);
    const imageEnd = address + image.length;
    const end = Math.ceil(imageEnd / eraseSize) * eraseSize;
    await flash.check("erase", start, end - start);
    const blocks = Buffer.concat([
      await flash.read(start, address - start),
      image,
      await flash.read(imageEnd, end - imageEnd),
    ]);
    await withProgress("write", blocks.length, async ({ onProgress }) => {
      // Block by block, so that only the one in hand is ever blank.
      for (let at = start; at < end; at += eraseSize) {
        const written = place({ address, length: Math.max(0, at - address) });
        checkpoint(`wrote ${written}, of ${image.length}; the rest of the flash is as it was`);
        try {
          await flash.erase(at, eraseSize);
          await flash.program(at, blocks.subarray(at - start, at - start + eraseSize));
        } catch (error) {
          const damage = `wrote ${written}; the block at ${hexNumber(at, 6)} may be damaged`;
          throw new Error(`${(error as Error).message} (${damage})`, { cause: error });
        }
        onProgress?.(at + eraseSize - start, blocks.length);
      }
    });
    const whole = place({ address, length: image.length });
    const verdict = await verify(flash, start, blocks, options, () =>
      checkpoint(`wrote all ${whole}, not verified`),
    );
    console.log(`Wrote ${whole}, ${verdict}.`);
  });
}

async function erase(options: Options): Promise<void> {
  const { all, address, length } = options;
  const named = address === undefined || length === undefined ? undefined : { address, length };
  if (!all && !named) throw new Error("say what to erase: --address and --length, or --all");
  await changeFlash(options, async (flash, checkpoint) => {
    const ranges = named ? [named] : flash.info.ranges.filter((range) => range.writable);
    if (!ranges.length) throw new Error("the agent's configuration lists no writable range");
    for (const range of ranges) await flash.check("erase", range.address, range.length);
    for (const range of ranges) {
      const { address, length } = range;
      const reached = (done: number): void =>
        checkpoint(`erased ${place({ address, length: done })}, of ${length}, not verified`);
      reached(0);
      await withProgress("erase", length, (progress) => flash.erase(address, length, progress), reached);
      const verdict = await verify(flash, address, new Uint8Array(length).fill(0xff), options, () =>
        reached(length),
      );
      console.log(`Erased ${place(range)}, ${verdict}.`);
    }
  });
}

export function addFlashCommands(program: Command): void {
  const parent = program.command("flash").description("identify, read, write and erase a board's flash");
  const add = (usage: string, description: string): Command =>
    addFlashOptions(parent.command(usage)).description(description);

  add("id", "print the chip's ID, its geometry and the ranges that the agent serves").action(
    (options: Options) => withFlash(options, async (flash) => printId(flash)),
  );
  add("read <file>", "copy flash to a file")
    .option("-a, --address <n>", "where to start (default: the first range that the agent serves)", parseSize)
    .option("-l, --length <n>", "how many bytes (default: to the end of that range)", parseLength)
    .option("-f, --force", "replace the file if it exists")
    .option("--no-verify", "read once only")
    .action(read);
  add("write <file>", "copy a file to flash, and keep the bytes around it")
    .option("-a, --address <n>", "where to put it (default: 0)", parseSize)
    .option("--no-verify", "do not read it back")
    .action(write);
  add("erase", "erase whole blocks")
    .option("-a, --address <n>", "where to start", parseSize)
    .option("-l, --length <n>", "how many bytes", parseLength)
    .addOption(new Option("--all", "every writable range").conflicts(["address", "length"]))
    .option("--no-verify", "do not read it back")
    .action(erase);
}
