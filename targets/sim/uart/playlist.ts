import { type Receiver, ROUNDING } from "./receiver.js";

const FIRST_CAPACITY = 64;
const NOTHING = /* @__PURE__ */ new Uint8Array(1);

/** What a test has yet to send to a simulated port: a range that is lent, and behind it a queue of copies. */
export class Playlist {
  /** How many bytes and errors are left. */
  pending: number = 0;
  private readonly receiver: Receiver;
  private readonly mask: number;
  private readonly heedsRts: boolean;
  private lent: Uint8Array = NOTHING;
  private lentAt: number = 0;
  private lentEnd: number = 0;
  /** Bytes and errors, and silences as negative microseconds. */
  private queue: Int32Array = new Int32Array(FIRST_CAPACITY);
  private first: number = 0;
  private count: number = 0;
  /** When the next of them began. */
  private since: number = 0;
  private stalled: boolean = false;

  constructor(receiver: Receiver, dataBits: number, heedsRts: boolean) {
    this.receiver = receiver;
    this.mask = (1 << dataBits) - 1;
    this.heedsRts = heedsRts;
  }

  private get idle(): boolean {
    return this.lentAt === this.lentEnd && !this.count;
  }

  addBytes(buf: Uint8Array, offset: number, length: number, now: number): void {
    if (this.idle && this.mask === 0xff) {
      this.since = now;
      this.lent = buf;
      this.lentAt = offset;
      this.lentEnd = offset + length;
      this.pending += length;
    } else for (let i = 0; i < length; i++) this.add(buf[offset + i] & this.mask, now);
  }

  addSilence(ms: number, now: number): void {
    if (ms) this.add(-Math.ceil(ms * 1000), now);
  }

  add(symbol: number, now: number): void {
    if (this.idle) this.since = now;
    // eslint-disable-next-line steadyio/no-allocation -- only when more is queued than ever before
    if (this.count === this.queue.length) this.grow();
    this.queue[(this.first + this.count++) % this.queue.length] = symbol;
    if (symbol >= 0) this.pending++;
  }

  /** When `advance` next has something to do that may interrupt. */
  dueAt(now: number, msPerByte: number): number {
    if (this.stalled) return this.receiver.room ? now : Infinity;
    const lent = Math.min(this.lentEnd - this.lentAt, this.receiver.untilInterrupt || 1);
    if (lent) return this.since + lent * msPerByte;
    return this.count ? this.since + this.firstMs(msPerByte) : Infinity;
  }

  /** Gives the receiver all that has crossed the wire by `now`. */
  advance(now: number, msPerByte: number): void {
    const receiver = this.receiver;
    if (this.stalled) this.since = now;
    while (!this.idle) {
      const start = this.since;
      this.stalled = this.heedsRts && !receiver.room;
      if (this.stalled) return;
      if (this.lentAt < this.lentEnd) {
        const arrived = Math.floor((now - start) / msPerByte + ROUNDING);
        const count = Math.min(arrived, this.lentEnd - this.lentAt, this.heedsRts ? receiver.room : arrived);
        if (!count) return;
        this.since += count * msPerByte;
        receiver.acceptBytes(this.lent, this.lentAt, count, start, this.since);
        this.lentAt += count;
        this.pending -= count;
      } else if (start + this.firstMs(msPerByte) > now + ROUNDING * msPerByte) return;
      else this.playFirst(msPerByte);
      const fallsSilent = this.lentAt === this.lentEnd && (!this.count || this.queue[this.first] < 0);
      if (fallsSilent && receiver.length) receiver.urgent = true;
    }
  }

  private firstMs(msPerByte: number): number {
    const symbol = this.queue[this.first];
    return symbol < 0 ? symbol / -1000 : msPerByte;
  }

  private playFirst(msPerByte: number): void {
    const symbol = this.queue[this.first];
    const start = this.since;
    this.since += this.firstMs(msPerByte);
    this.first = (this.first + 1) % this.queue.length;
    this.count--;
    if (symbol < 0) return;
    this.pending--;
    this.receiver.accept(symbol, start, this.since);
  }

  /** @allocates */
  private grow(): void {
    const queue = new Int32Array(2 * this.count);
    for (let i = 0; i < this.count; i++) queue[i] = this.queue[(this.first + i) % this.count];
    this.queue = queue;
    this.first = 0;
  }
}
