// The XS test host's services, and ECMA-419 classes on its buses.
declare function native<F>(name: string): F;

type Heap = { slots: number; chunkBytes: number };

export const print: (line: string) => void = native("host_print");
export const argument: (index: number) => string = native("host_argument");
export const now: () => number = native("host_cpu_time");
export const collections: () => number = native("host_collections");
export const measure: (action: () => void) => Heap = native("host_measure");
export const heapInUse: () => Heap = native("host_heap_in_use");
export const mapFile: (path: string) => ArrayBuffer = native("host_map_file");

const play: (input: Uint8Array, chunkSize: number, onReadable: () => void, serial: Serial) => void =
  native("host_serial_play");

let latest: Serial;

export class Serial {
  declare read: { (): ArrayBuffer; (buffer: Uint8Array): number };
  private readonly onReadable: () => void;

  constructor(options: { onReadable(this: Serial): void }) {
    this.onReadable = options.onReadable;
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- a port keeps its Serial to itself
    latest = this;
  }

  /** Returns a pass that sends `input` to the Serial that was opened last. */
  static passOf(input: Uint8Array, chunkSize: number): () => void {
    const serial = latest;
    return () => play(input, chunkSize, serial.onReadable, serial);
  }
}
Serial.prototype.read = native("host_serial_read");

export class I2C {
  declare write: (buffer: Uint8Array) => void;
  declare writeRead: (command: Uint8Array, buffer: Uint8Array, stop?: boolean) => void;

  read(): never {
    throw new Error("no case reads without a register address");
  }

  close(): void {}
}
I2C.prototype.write = native("host_i2c_write");
I2C.prototype.writeRead = native("host_i2c_write_read");
