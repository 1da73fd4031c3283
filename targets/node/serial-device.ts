import type { EventEmitter } from "node:events";
import type { Duplex } from "node:stream";
import { isatty } from "node:tty";

const HANG_UP_CHECK_MS = 200;
const POLL_READABLE = 1;
const POLL_WRITABLE = 2;

type Done = (error: Error | null) => void;

/** The part of the serialport package's class that is used, so that our declarations compile without the package. */
export interface Device extends Duplex {
  readonly isOpen: boolean;
  /** Only Unix has a poller. */
  readonly port?: {
    fd: number | null;
    poller?: EventEmitter & { poll(events?: number): void };
    getBaudRate(): Promise<{ baudRate: number }>;
  };
  close(done: Done): void;
  drain(done: Done): void;
  get(done: Done): void;
  set(signals: { dtr: boolean; rts: boolean; brk: boolean }, done: Done): void;
  update(settings: { baudRate: number }, done: Done): void;
}

/** Awaits one of a device's operations, and gives its error if it has one. */
export function outcomeOf(start: (done: Done) => void): Promise<Error | null> {
  return new Promise(start);
}

/** Mends two faults of the package's Unix binding, each of which would hang a program. */
export function mendBinding(device: Device): void {
  const { fd, poller } = device.port ?? {};
  if (!poller || typeof fd !== "number") return;
  // A wait to write cancels the wait to read, and the reverse.
  const poll = poller.poll.bind(poller);
  poller.poll = (events = 0) =>
    poll(
      events |
        (poller.listenerCount("readable") ? POLL_READABLE : 0) |
        (poller.listenerCount("writable") ? POLL_WRITABLE : 0),
    );
  // A terminal that hangs up between two reads gives 0 bytes, which the binding retries for ever.
  const watch = setInterval(
    () => device.isOpen && !isatty(fd) && device.close(() => {}),
    HANG_UP_CHECK_MS,
  ).unref();
  device.once("close", () => clearInterval(watch));
}
