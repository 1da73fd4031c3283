// The usual read and write of a port over Moddable's `Serial`.
import type { Front } from "./front.js";

/** What `serialReceiver` needs of a port. The C also uses `block`, a view whose length it sets, and `exactFullAt`. */
export interface SerialReader {
  readonly listener: { received(buf: Uint8Array, offset: number, length: number): void } | undefined;
  readonly serial: { read(buf: Uint8Array): unknown } | undefined;
  inHostCallback: boolean;
  /** From this count on bytes may have been lost. It is 0 unless `read` simply fills `incoming` and gives a count. */
  readonly countedFullAt: number;
  readonly incoming: Uint8Array;
  /** Takes over after a read of `count` bytes into `incoming`. */
  pass(count: number): void;
  /** Takes over in place of a read. */
  receive(announced: number): void;
}

/** Returns the host's `onReadable` for a port. On XS it runs no script on the way to a `Uart`'s reader. @allocates */
export function serialReceiver(port: SerialReader): (count: number) => void {
  return (announced) => {
    const { listener, incoming, countedFullAt } = port;
    if (!listener) return;
    port.inHostCallback = true;
    if (countedFullAt) {
      const count = port.serial!.read(incoming) as number;
      if (count < countedFullAt) listener.received(incoming, 0, count);
      else port.pass(count || 0);
    } else port.receive(announced);
    port.inHostCallback = false;
  };
}

/** For a port's `write`: while it `sendsBlocks`, a range within its `room` goes to the host in one call. */
export const serialWriteFront: Front = undefined;
