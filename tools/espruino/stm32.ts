// Runs code on Espruino as STM32F405 firmware, in QEMU. docs/espruino.md says what the image must be.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { printed } from "./script.js";

const QEMU = "qemu-system-arm";
const RECORDING_ADDRESS = 0x08080000;
const STORAGE_ADDRESS = 0x080c0000;
const STORAGE_SIZE = 0x20000;
const FILE_HEADER_SIZE = 32;
const DEADLINE_MS = 120000;

/** Each instruction takes 2^5 ns of emulated time. */
const ICOUNT_SHIFT = 5;
export const INSTRUCTIONS_A_SECOND = 1e9 / 2 ** ICOUNT_SHIFT;

export interface Stm32Options {
  /** More files for Storage, by name. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  /** What arrives on `Serial2`, back to back, once it has been set up and the interpreter is idle. */
  readonly recording?: Uint8Array;
}

export interface Stm32Run {
  /** What the console printed. */
  readonly output: string;
  /** What left `Serial2`. */
  readonly sent: Buffer;
}

/** Why the firmware cannot run here, or undefined if it can. */
export function stm32Unavailable(): string | undefined {
  const image = process.env.STEADYIO_STM32_IMAGE;
  if (!image) return "STEADYIO_STM32_IMAGE is not set";
  if (!existsSync(image)) throw new Error(`STEADYIO_STM32_IMAGE names ${image}, which does not exist`);
  return spawnSync(QEMU, ["--version"]).error ? `${QEMU} is not installed` : undefined;
}

/** Flash as Espruino's Storage lays it out: for each file its size, its name, and its bytes up to a whole word. */
function storageImage(files: NonNullable<Stm32Options["files"]>): Buffer {
  const image = Buffer.alloc(STORAGE_SIZE, 0xff);
  let at = 0;
  for (const [name, content] of Object.entries(files)) {
    const bytes = Buffer.from(content);
    if (at + FILE_HEADER_SIZE + bytes.length > STORAGE_SIZE)
      throw new Error(`${name} does not fit in Storage`);
    image.fill(0, at, at + FILE_HEADER_SIZE).writeUInt32LE(bytes.length, at);
    image.write(name, at + 4);
    at += FILE_HEADER_SIZE + 4 * Math.ceil(bytes.copy(image, at + FILE_HEADER_SIZE) / 4);
  }
  return image;
}

function withLength(bytes: Uint8Array): Buffer {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(bytes.length);
  return Buffer.concat([length, bytes]);
}

/** Boots with `source` saved in flash, as `SAVE_ON_SEND=1` leaves it, and runs until it calls `E.reboot()`. */
export function runStm32(source: string, { files, recording }: Stm32Options = {}): Stm32Run {
  const folder = mkdtempSync(join(tmpdir(), "steadyio-stm32-"));
  try {
    // Without this an exception would leave the board idle until the deadline.
    const guard = 'process.on("uncaughtException",function(e){print("Uncaught",e,e.stack);E.reboot();});';
    writeFileSync(join(folder, "storage"), storageImage({ ...files, ".boot0": guard, ".bootcde": source }));
    writeFileSync(join(folder, "recording"), withLength(recording ?? new Uint8Array(0)));
    const args = [
      ...["-M", "netduinoplus2", "-display", "none", "-monitor", "none", "-no-reboot"],
      ...["-icount", `shift=${ICOUNT_SHIFT},sleep=off`, "-serial", "file:console", "-serial", "file:sent"],
      ...["-kernel", resolve(process.env.STEADYIO_STM32_IMAGE ?? "")],
      ...["-device", `loader,file=storage,addr=${STORAGE_ADDRESS},force-raw=on`],
      ...["-device", `loader,file=recording,addr=${RECORDING_ADDRESS},force-raw=on`],
    ];
    const { status, error, stderr } = spawnSync(QEMU, args, { cwd: folder, timeout: DEADLINE_MS });
    const read = (name: string): Buffer => readFileSync(join(folder, name), { flag: "a+" });
    const output = printed(read("console").toString("latin1"));
    if (status !== 0 || error || /^Uncaught /m.test(output))
      throw new Error(
        `the firmware failed (${error?.message ?? `status ${status}`}):\n${output.slice(0, 4000)}${stderr}`,
      );
    return { output, sent: read("sent") };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
