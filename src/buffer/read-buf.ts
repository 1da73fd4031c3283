import { checkInteger, storageOf } from "../io/check.js";
import { ReadBufCursor } from "./read-buf-cursor.js";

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
  private storage!: Uint8Array;
  private filledEnd!: number;
  private initializedEnd!: number;
  private readonly writer: ReadBufCursor = new ReadBufCursor(this);
  /** Where the bytes end that the cursor has set past the filled region. @internal */
  stagedEnd!: number;

  /** Takes a capacity, or storage whose present content counts as stale. */
  constructor(capacityOrStorage: number | Uint8Array) {
    this.reset(storageOf(capacityOrStorage));
    if (typeof capacityOrStorage === "number") this.initializedEnd = capacityOrStorage;
  }

  /** The storage. The filled bytes lie at `buffer[0]`. */
  get buffer(): Uint8Array {
    return this.storage;
  }

  /** How many bytes it holds when full. */
  get capacity(): number {
    return this.storage.length;
  }

  /** How many bytes have been read into it. */
  get filled(): number {
    return this.filledEnd;
  }

  /** How many bytes, from the start, are not stale. Never less than `filled`. */
  get initialized(): number {
    return this.initializedEnd;
  }

  /** How many more bytes fit. */
  get free(): number {
    return this.storage.length - this.filledEnd;
  }

  /** Empties it. The initialized region stays, so the next read pays for no zeroing. */
  clear(): void {
    this.setFilled(0);
  }

  /** Empties it and counts every byte as stale, as when it passes to another user. It can take other storage. */
  reset(storage: Uint8Array = this.storage): void {
    if (!(storage instanceof Uint8Array)) throw new Error("storage must be a Uint8Array");
    this.storage = storage;
    this.initializedEnd = 0;
    this.setFilled(0);
  }

  /** Shrinks or grows the filled region. Growing it past the initialized region throws. */
  setFilled(filled: number): void {
    checkInteger("filled", filled, 0, this.initializedEnd);
    this.filledEnd = this.stagedEnd = filled;
  }

  /** Zeroes every byte that is still stale. */
  initialize(): void {
    if (this.initializedEnd < this.storage.length) this.storage.fill(0, this.initializedEnd);
    this.initializedEnd = this.storage.length;
  }

  /** Declares that the first `count` bytes are fit to be seen, without zeroing them. The region never shrinks. */
  assumeInitialized(count: number): void {
    checkInteger("count", count, 0, this.storage.length);
    this.initializedEnd = Math.max(this.initializedEnd, count);
  }

  /** Returns the write-only cursor, set to append at most `length` bytes. It is the same object each time. */
  cursor(length: number = this.free): ReadBufCursor {
    checkInteger("length", length, 0, this.free);
    this.stagedEnd = this.filledEnd;
    this.writer.begin(length);
    return this.writer;
  }
}
