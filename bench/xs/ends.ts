// What the streams of the benchmark end in.
import type { RingBuffer } from "steadyio";
import { SyncStream } from "steadyio/async";

export const STILL_CLOCK = Object.freeze({ now: () => 0, delay() {}, every: () => ({ close() {} }) });

/** A device that takes no time: it marks what it reads, and sums what it is given. */
export class Device {
  sum: number = 0;

  read(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number {
    buf[offset] = ++this.sum;
    return length;
  }

  write(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number {
    this.sum += length + buf[offset];
    return length;
  }

  flush(): undefined {
    return undefined;
  }
}

/** One ring serves both of its directions, so that no promise is needed to turn the bytes round. */
export function loopedSyncStream(): SyncStream {
  const never = new Promise<never>(() => {});
  const idle = { read: () => never, write: () => never, flush: () => never };
  const stream = new SyncStream(idle, idle, { readBuffer: 100 });
  return Object.assign(stream, {
    outgoing: (stream as unknown as { incoming: RingBuffer }).incoming,
  }) as never;
}
