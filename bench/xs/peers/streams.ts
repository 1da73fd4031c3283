// The buffers that a program without the library writes for itself. They check nothing that it need not.

export class PlainRing {
  readonly bytes: Uint8Array;
  head: number = 0;
  length: number = 0;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity);
  }

  push(byte: number): boolean {
    const bytes = this.bytes;
    if (this.length === bytes.length) return false;
    bytes[(this.head + this.length++) % bytes.length] = byte;
    return true;
  }

  shift(): number {
    if (!this.length) return -1;
    const byte = this.bytes[this.head];
    this.head = (this.head + 1) % this.bytes.length;
    this.length--;
    return byte;
  }

  write(data: Uint8Array): boolean {
    const bytes = this.bytes;
    if (data.length > bytes.length - this.length) return false;
    const tail = (this.head + this.length) % bytes.length;
    const toEnd = bytes.length - tail;
    if (data.length <= toEnd) bytes.set(data, tail);
    else {
      bytes.set(data.subarray(0, toEnd), tail);
      bytes.set(data.subarray(toEnd));
    }
    this.length += data.length;
    return true;
  }

  peek(into: Uint8Array): number {
    const { bytes, head } = this;
    const count = Math.min(into.length, this.length);
    into.set(bytes.subarray(head, head + count));
    if (head + count > bytes.length)
      into.set(bytes.subarray(0, head + count - bytes.length), bytes.length - head);
    return count;
  }

  skip(count: number): void {
    this.head = (this.head + count) % this.bytes.length;
    this.length -= count;
  }

  read(into: Uint8Array): number {
    const count = this.peek(into);
    this.head = (this.head + count) % this.bytes.length;
    this.length -= count;
    return count;
  }
}

interface Device {
  read(buf: Uint8Array, offset: number, length: number): number;
  write(buf: Uint8Array, offset: number, length: number): number;
}

/** Gathers small writes, and serves small reads. */
export class PlainBuffer {
  private readonly bytes: Uint8Array = new Uint8Array(256);
  private at: number = 0;
  private end: number = 0;
  private readonly device: Device;

  constructor(device: Device) {
    this.device = device;
  }

  read(into: Uint8Array): number {
    if (this.at === this.end) {
      this.end = this.device.read(this.bytes, 0, 256);
      this.at = 0;
    }
    const count = Math.min(into.length, this.end - this.at);
    into.set(this.bytes.subarray(this.at, (this.at += count)));
    return count;
  }

  write(data: Uint8Array): void {
    if (this.at + data.length > 256) this.flush();
    this.bytes.set(data, this.at);
    this.at += data.length;
  }

  flush(): void {
    this.device.write(this.bytes, 0, this.at);
    this.at = 0;
  }
}

/** Lends buffers of zeros. */
export class PlainPool {
  private readonly free: Uint8Array[];

  constructor(count: number, size: number) {
    this.free = Array.from({ length: count }, () => new Uint8Array(size));
  }

  acquire(): Uint8Array | undefined {
    return this.free.pop()?.fill(0);
  }

  release(buf: Uint8Array): void {
    this.free.push(buf);
  }
}
