import { checkFlashRange } from "../../src/flash/nor-flash.js";
import { checkInteger, MAX_SIZE } from "../../src/io/check.js";
import { type Bytes, bytesFrom, durationOf } from "./arguments.js";
import { type Backend, checked, perform } from "./backend.js";
import { firstDifference, type TraceAnswer, type TraceCall } from "./call.js";
import { afterProgress, HilError } from "./error.js";
import { Queue } from "./queue.js";
import { hexNumber } from "./text.js";
import type { FlashInfo } from "./unit-info.js";

/** An erase goes in steps of the largest common block, so that it shows progress and each step has a deadline. */
const ERASE_STEP = 0x10000;
const BUSY_MS = 30000;

/** Options of a long flash operation. */
export interface RemoteFlashOptions {
  /** Called after each step, with the bytes done so far and in all. */
  readonly onProgress?: (done: number, total: number) => void;
  /** How long the flash may stay busy in one step. 30000 by default. */
  readonly timeoutMs?: number;
}

/** A board's flash. Each operation checks its whole range before it changes anything. */
export class RemoteFlash {
  readonly info: FlashInfo;
  private readonly backend: Backend;
  private readonly queue = new Queue();
  /** What one request carries: a power of two, so that no step crosses a page needlessly. */
  private readonly chunkSize: number;

  /** @internal */
  constructor(backend: Backend, info: FlashInfo) {
    this.backend = backend;
    this.info = info;
    this.chunkSize = 2 ** Math.floor(Math.log2(info.maxTransfer));
  }

  /** Resolves once the flash is idle. If the agent could not open the flash, it rejects with the reason. */
  async ready(options: Pick<RemoteFlashOptions, "timeoutMs"> = {}): Promise<void> {
    const waitMs = durationOf("timeoutMs", options.timeoutMs, BUSY_MS);
    await perform(this.backend, { unit: this.info.name, op: "flash.poll" }, waitMs);
  }

  /** Reads `length` bytes at any `address`. */
  async read(address: number, length: number, options: RemoteFlashOptions = {}): Promise<Uint8Array> {
    return this.queue.run(async () => {
      await this.check("read", address, length);
      const bytes = new Uint8Array(length);
      await this.inSteps(address, length, this.chunkSize, options, async (at, count) => {
        const { received } = await this.step({ op: "flash.read", address: at, length: count }, options);
        bytes.set(received as Uint8Array, at - address);
      });
      return bytes;
    });
  }

  /** Programs `data` at `address`, both multiples of `info.writeSize`. It only clears bits: erase first. */
  async program(address: number, data: Bytes, options: RemoteFlashOptions = {}): Promise<void> {
    const bytes = bytesFrom(data, 0, MAX_SIZE);
    return this.queue.run(async () => {
      await this.check("program", address, bytes.length);
      const stepSize = this.chunkSize - (this.chunkSize % this.info.writeSize);
      if (!stepSize)
        throw new HilError(
          "Unsupported",
          "not-run",
          "the flash's write size is too large for the agent: raise its maxData",
        );
      await this.inSteps(address, bytes.length, stepSize, options, async (at, count) => {
        const send = bytes.subarray(at - address, at - address + count);
        await this.step({ op: "flash.program", address: at, send }, options);
      });
    });
  }

  /** Erases `length` bytes at `address`, both multiples of `info.eraseSize`. */
  async erase(address: number, length: number, options: RemoteFlashOptions = {}): Promise<void> {
    return this.queue.run(async () => {
      await this.check("erase", address, length);
      const { eraseSize } = this.info;
      await this.inSteps(
        address,
        length,
        Math.ceil(ERASE_STEP / eraseSize) * eraseSize,
        options,
        async (at, count) => {
          await this.step({ op: "flash.startErase", address: at, length: count }, options);
          await this.ready(options).catch((error: unknown) => {
            throw afterProgress(error, "unknown", `an erase at ${hexNumber(at)} had begun`);
          });
        },
      );
    });
  }

  /** Reads the flash back, and rejects with the kind `InvalidData` at the first byte that differs from `data`. */
  async verify(address: number, data: Bytes, options: RemoteFlashOptions = {}): Promise<void> {
    const expected = bytesFrom(data, 0, MAX_SIZE);
    const actual = await this.read(address, expected.length, options);
    const at = firstDifference(expected, actual);
    if (at < 0) return;
    const found = `${hexNumber(address + at)} holds ${hexNumber(actual[at])}, not ${hexNumber(expected[at])}`;
    throw new HilError("InvalidData", "failed", `verification of "${this.info.name}" failed: ${found}`);
  }

  /** Programs with one request, wherever the page ends. @internal */
  async programAtOnce(address: number, send: Uint8Array): Promise<void> {
    await this.step({ op: "flash.program", address, send: bytesFrom(send, 1, this.info.maxTransfer) }, {});
  }

  /** Rejects if the agent would refuse any part of the range. A "write" may have any alignment. @internal */
  async check(
    action: "read" | "write" | "program" | "erase",
    address: number,
    length: number,
  ): Promise<void> {
    const { name, size, writeSize, eraseSize, ranges } = this.info;
    if (!size) await this.ready();
    const alignment = { read: 1, write: 1, program: writeSize, erase: eraseSize }[action];
    const invalid = checkFlashRange(size, alignment, address, length);
    const cannot = `cannot ${action} ${length} bytes at ${hexNumber(address)} of "${name}"`;
    if (invalid) {
      const reason =
        address + length > size ? `it has ${size} bytes` : `both must be multiples of ${alignment}`;
      throw new HilError(invalid.kind, "not-run", `${cannot}: ${reason}`);
    }
    checkInteger("length", length, 0, MAX_SIZE);
    const allowed = ranges.filter((range) => action === "read" || range.writable);
    if (allowed.some((range) => address >= range.address && address + length <= range.address + range.length))
      return;
    const listed = allowed
      .map((range) => `${range.length} bytes at ${hexNumber(range.address)}`)
      .join(", or ");
    throw new HilError(
      "PermissionDenied",
      "not-run",
      `${cannot}: the agent's configuration allows ${listed ? `only ${listed}` : "no range"}`,
    );
  }

  private async step(fields: Omit<TraceCall, "unit">, options: RemoteFlashOptions): Promise<TraceAnswer> {
    const call = { unit: this.info.name, ...fields };
    const waitMs = durationOf("timeoutMs", options.timeoutMs, BUSY_MS);
    const answer = await this.backend.call(call, 0);
    if (answer.error?.kind !== "WouldBlock") return checked(call, answer);
    // An erase that an earlier client left behind moves on only when it is polled.
    await this.ready({ timeoutMs: waitMs });
    return perform(this.backend, call);
  }

  private async inSteps(
    address: number,
    length: number,
    stepSize: number,
    { onProgress }: RemoteFlashOptions,
    step: (address: number, length: number) => Promise<void>,
  ): Promise<void> {
    for (let done = 0; done < length;) {
      const count = Math.min(length - done, stepSize - ((address + done) % stepSize));
      await step(address + done, count).catch((error: unknown) => {
        throw done ? afterProgress(error, "failed", `after ${done} of ${length} bytes`) : error;
      });
      done += count;
      onProgress?.(done, length);
    }
  }
}
