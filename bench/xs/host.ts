// The XS test host's services, and ECMA-419 classes on its buses.
declare function native<F>(name: string): F;

type Heap = { slots: number; chunkBytes: number };

export const print: (line: string) => void = native("measure_print");
export const argument: (index: number) => string = native("host_argument");
export const now: () => number = native("host_cpu_time");
export const collections: () => number = native("host_collections");
export const measure: (action: () => void) => Heap = native("measure_allocation");
export const heapInUse: () => Heap = native("host_heap_in_use");
export const mapFile: (path: string) => ArrayBuffer = native("host_map_file");

const play: (input: Uint8Array, chunkSize: number, onReadable: () => void, serial: Serial) => void =
  native("host_serial_play");

let latest: Serial;

export class Serial {
  declare read: { (): ArrayBuffer; (buffer: Uint8Array): number };
  declare write: (buffer: ArrayBuffer | Uint8Array) => void;
  /** Empties the 128-byte transmit FIFO, and calls any `onWritable`. A sending pass calls it before each job. */
  declare empty: () => void;
  /** Moves what has been written since the last call into `buf`, and gives how much. It keeps up to 4,096 bytes. */
  declare takeSent: (buf: Uint8Array) => number;
  readonly onWritable: (() => void) | undefined;
  private readonly onReadable: (() => void) | undefined;

  constructor(options: { onReadable?(this: Serial): void; onWritable?(this: Serial): void }) {
    this.onWritable = options.onWritable;
    this.onReadable = options.onReadable;
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- a port keeps its Serial to itself
    latest = this;
  }

  /** The one that was opened last. */
  static get latest(): Serial {
    return latest;
  }

  /** Returns a pass that sends `input` to the latest. */
  static passOf(input: Uint8Array, chunkSize: number): () => void {
    const serial = latest;
    return () => play(input, chunkSize, serial.onReadable!, serial);
  }
}
Serial.prototype.read = native("host_serial_read");
Serial.prototype.write = native("host_serial_write");
Serial.prototype.empty = native("host_serial_empty");
Serial.prototype.takeSent = native("host_serial_take_sent");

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
