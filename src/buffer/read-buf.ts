import { fillBytes } from "#kernels";
import { checkInteger, storageOf } from "../io/check.js";
import { ReadBufCursor, type Regions } from "./read-buf-cursor.js";

/**
 * A destination that remembers its progress, in three regions:
 *
 * ```text
 * | filled | initialized, not filled | stale: whatever the storage held before |
 * ```
 *
 * Stale bytes are zeroed, once, before a reader is shown the storage.
 */
export class ReadBuf {
  /** The storage. The filled bytes lie at `buffer[0]`. */
  readonly buffer!: Uint8Array;
  /** How many bytes have been read into it. */
  readonly filled!: number;
  /** How many bytes, from the start, are not stale. Never less than `filled`. */
  readonly initialized!: number;
  /** Where the bytes end that the cursor has set past the filled region. @internal */
  stagedEnd!: number;
  /** How many bytes it holds when full. */
  readonly capacity!: number;
  private readonly writer: ReadBufCursor;

  /** Takes a capacity, or storage whose present content counts as stale. */
  constructor(capacityOrStorage: number | Uint8Array) {
    this.reset(storageOf(capacityOrStorage));
    if (typeof capacityOrStorage === "number") this.initialized = capacityOrStorage;
    this.writer = new ReadBufCursor(this);
  }

  /** How many more bytes fit. */
  get free(): number {
    return this.capacity - this.filled;
  }

  /** Empties it. The initialized region stays, so the next read pays for no zeroing. */
  clear(): void {
    (this as Regions).filled = this.stagedEnd = 0;
  }

  /** Empties it and counts every byte as stale, as when it passes to another user. It can take other storage. */
  reset(storage: Uint8Array = this.buffer): void {
    if (!(storage instanceof Uint8Array)) throw new Error("storage must be a Uint8Array");
    const regions = this as Regions;
    regions.buffer = storage;
    regions.stagedEnd = regions.initialized = regions.filled = 0;
    regions.capacity = storage.length;
  }

  /** Shrinks or grows the filled region. Growing it past the initialized region throws. */
  setFilled(filled: number): void {
    checkInteger("filled", filled, 0, this.initialized);
    (this as Regions).filled = this.stagedEnd = filled;
  }

  /** Zeroes every byte that is still stale. */
  initialize(): void {
    fillBytes(this.buffer, this.initialized, this.capacity - this.initialized, 0);
    (this as Regions).initialized = this.capacity;
  }

  /** Declares that the first `count` bytes are fit to be seen, without zeroing them. The region never shrinks. */
  assumeInitialized(count: number): void {
    checkInteger("count", count, 0, this.capacity);
    if (count > this.initialized) (this as Regions).initialized = count;
  }

  /** Returns the write-only cursor, set to append at most `length` bytes. It is the same object each time. */
  cursor(length?: number): ReadBufCursor {
    const free = this.capacity - this.filled;
    if (length !== undefined) checkInteger("length", length, 0, free);
    const writer = this.writer;
    this.stagedEnd = this.filled;
    (writer as { written: number }).written = 0;
    writer.limit = length ?? free;
    return writer;
  }
}
