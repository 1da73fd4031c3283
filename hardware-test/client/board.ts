import { ECHO } from "../../src/hil/protocol.js";
import type { Backend } from "./backend.js";
import { HilError } from "./error.js";
import { RemoteFlash } from "./remote-flash.js";
import { RemoteI2c } from "./remote-i2c.js";
import { RemotePin } from "./remote-pin.js";
import { RemoteSpi } from "./remote-spi.js";
import { RemoteUart } from "./remote-uart.js";
import { findUnit, type UnitInfo, type UnitOf } from "./unit-info.js";

/** How a link has fared since it was opened. */
export interface LinkStats {
  /** How many messages were sent again. */
  readonly retries: number;
  /** How many frames arrived damaged. Boot messages count too. */
  readonly damagedFrames: number;
  /** How often the board was found to have reset. */
  readonly resets: number;
}

/**
 * A board that runs the agent, the simulator or a recorded trace. `connect` and `useBoard` make one.
 *
 * Operations reject with a `HilError`, and never run twice. After the board resets, one operation rejects with
 * the kind `ConnectionReset`, and the next reconnects. Without a name, each accessor gives the first unit of its type.
 */
export class Board {
  private attached: Backend | undefined;
  private readonly remotes = new Map<UnitInfo, unknown>();
  private closing: Promise<void> | undefined;

  /** @internal */
  constructor(backend?: Backend) {
    this.attached = backend;
  }

  /** What answers: a board on a port, the simulator, or a trace. */
  get source(): "port" | "simulator" | "replay" {
    return this.backend.source;
  }

  /** The name in the agent's configuration. */
  get name(): string {
    return this.backend.name;
  }

  /** All that the agent serves. */
  get units(): readonly UnitInfo[] {
    return this.backend.units;
  }

  /** How the link has fared. */
  get stats(): LinkStats {
    const { session } = this.backend;
    const { retries = 0, damagedFrames = 0 } = session?.exchanger ?? {};
    return { retries, damagedFrames, resets: session?.resets ?? 0 };
  }

  /** The last 8 KiB that the board sent outside the protocol, such as boot and crash messages: a character a byte. */
  get output(): string {
    return this.backend.session?.exchanger.link.noise ?? "";
  }

  /** An I2C bus. */
  i2c(name?: string): RemoteI2c {
    return this.remote("i2c", name, RemoteI2c);
  }

  /** A chip on an SPI bus. */
  spi(name?: string): RemoteSpi {
    return this.remote("spi", name, RemoteSpi);
  }

  /** A flash. */
  flash(name?: string): RemoteFlash {
    return this.remote("flash", name, RemoteFlash);
  }

  /** A pin. */
  pin(name: string): RemotePin {
    return this.remote("pin", name, RemotePin);
  }

  /** A serial port other than the agent's own. */
  uart(name?: string): RemoteUart {
    return this.remote("uart", name, RemoteUart);
  }

  /** Checks that the agent answers, and has not reset since the last operation. */
  async ping(): Promise<void> {
    await this.backend.session?.request({ operation: ECHO });
  }

  /** Frees the port, and saves a recording. It rejects if a replay differed from its trace. Safe to call twice. */
  async close(): Promise<void> {
    await (this.closing ??= this.attached?.close());
  }

  /** @internal */
  get backend(): Backend {
    if (this.attached) return this.attached;
    throw new HilError(
      "NotConnected",
      "not-run",
      "the board is not connected yet: use it inside a test or a hook",
    );
  }

  /** @internal */
  attach(backend: Backend): void {
    this.attached = backend;
    this.closing = undefined;
  }

  private remote<T extends UnitInfo["type"], R>(
    type: T,
    name: string | undefined,
    Remote: new (backend: Backend, info: UnitOf<T>) => R,
  ): R {
    const info = findUnit(this.units, type, name, "the board");
    if (!this.remotes.has(info)) this.remotes.set(info, new Remote(this.backend, info));
    return this.remotes.get(info) as R;
  }
}
