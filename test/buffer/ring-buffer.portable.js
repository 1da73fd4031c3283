import { BrokenPipe, RingBuffer, WouldBlock } from "steadyio";
import { equal, equalBytes, ok, throws } from "../support/assert.js";
import { bytesOf, seeded } from "../support/bytes.js";
import { engine } from "../support/engine.js";

/** Runs random operations on a ring and on a plain array, and compares every result. */
function matchModel(capacity, steps) {
  const random = seeded(capacity);
  const ring = new RingBuffer(capacity);
  const buf = new Uint8Array(capacity + 4);
  let model = [];
  for (let step = 0; step < steps; step++) {
    const offset = random(3);
    const length = random(2) ? random(capacity + 2) : random(3);
    const operation = random(16);
    if (operation < 7) {
      for (let i = 0; i < length; i++) buf[offset + i] = step + i;
      const count = Math.min(length, capacity - model.length);
      equal(ring.write(buf, offset, length), count || (length && WouldBlock));
      for (let i = 0; i < count; i++) model.push(buf[offset + i]);
    } else if (operation < 13) {
      const peeks = operation === 12;
      const count = Math.min(length, model.length);
      buf.fill(0xee);
      if (peeks) equal(ring.peek(buf, offset, length), count);
      else equal(ring.read(buf, offset, length), count || (length && WouldBlock));
      for (let i = 0; i < count; i++) equal(buf[offset + i], model[i]);
      equal(buf[offset + count], 0xee);
      if (!peeks) model = model.slice(count);
    } else if (operation < 15 && model.length) {
      const lent = ring.fillBuf();
      ok(lent >= 1 && lent <= model.length);
      for (let i = 0; i < lent; i++) equal(ring.buffer[ring.start + i], model[i]);
      ring.consume(Math.min(length, lent));
      model = model.slice(Math.min(length, lent));
    } else if (!random(8)) {
      ring.clear();
      model = [];
    }
    equal(ring.length, model.length);
    equal(ring.free, capacity - model.length);
    equal(ring.readReady(), model.length > 0);
    equal(ring.writeReady(), model.length < capacity);
  }
}

describe("RingBuffer", () => {
  [1, 2, 3, 255, 256, 1000].forEach((capacity) =>
    it("matches a model under random operations at capacity " + capacity, () =>
      matchModel(capacity, engine === "node" ? 5000 : engine === "xs" ? 500 : capacity > 3 ? 12 : 100),
    ),
  );

  it("uses the caller's storage, also a view", () => {
    const all = new Uint8Array(4);
    const ring = new RingBuffer(all.subarray(1, 3));
    equal(ring.write(bytesOf("abc")), 2);
    equalBytes(all, [0, 97, 98, 0]);
    equal(ring.capacity, 2);
  });

  it("gives the rest after close, then 0, and refuses writes", () => {
    const ring = new RingBuffer(4);
    const buf = new Uint8Array(4);
    ring.write(buf, 2);
    equal(ring.fillBuf(), 2);
    ring.close();
    ring.close();
    equal(ring.write(buf), BrokenPipe);
    equal(ring.write(buf, 0, 0), 0);
    equal(ring.read(buf), 2);
    ring.clear();
    equal(ring.read(buf), 0);
    equal(ring.fillBuf(), 0);
    ok(ring.readReady() && ring.writeReady());
  });

  it("throws for a capacity that is no size", () => {
    [0, -1, 1.5, NaN, "4", undefined, 0x40000000, new Uint8Array(0), [1]].forEach((capacity) =>
      throws(() => new RingBuffer(capacity), "capacity"),
    );
  });

  it("throws for a bad range or count, and changes nothing", () => {
    const ring = new RingBuffer(4);
    const buf = new Uint8Array(4);
    ring.write(buf, 2);
    [
      [-1, 1],
      [0, 5],
      [4, 1],
      [5, 0],
      [0.5, 1],
      [0, 1.5],
      [0, NaN],
      ["0", 1],
      [0, null],
    ].forEach((range) => {
      throws(() => ring.read(buf, range[0], range[1]));
      throws(() => ring.peek(buf, range[0], range[1]));
      throws(() => ring.write(buf, range[0], range[1]));
    });
    ["ab", [1], new Uint16Array(1)].forEach((notBytes) => throws(() => ring.write(notBytes)));
    [3, -1, 0.5, undefined].forEach((count) => throws(() => ring.consume(count), "count"));
    equal(ring.length, 2);
    ring.close();
    throws(() => ring.write(buf, 0, 5));
  });
});
