/** A UART port that a test drives by hand: `deliver` plays the wire, and `room` is what `write` will take. */
export class ManualPort {
  constructor() {
    this.listener = undefined;
    this.room = 0;
    this.sent = 0;
    this.wire = new Uint8Array(64);
    this.failure = undefined;
    this.closes = 0;
  }

  listen(listener) {
    this.listener = listener;
  }

  deliver(bytes) {
    this.listener.received(bytes, 0, bytes.length);
  }

  write(buf, offset, length) {
    if (this.failure) return this.failure;
    const count = Math.min(length, this.room);
    for (let i = 0; i < count; i++) this.wire[this.sent++ % this.wire.length] = buf[offset + i];
    this.room -= count;
    return count;
  }

  close() {
    this.closes++;
  }
}
