// The input is a list of calls on each stream in memory, which must act as a plain array of bytes does.
import assert from "node:assert/strict";
import * as io from "steadyio";

export const seeds = [Uint8Array.of(0, 9, 1, 20, 2, 3, 3, 5, 4, 10, 0, 30, 5, 4, 6, 7, 1, 2, 2, 40)];

const counting = (from, length) => Uint8Array.from({ length }, (_, index) => from + index);

const WRITES = [
  (sink, bytes) => sink.write(bytes),
  (sink, bytes) => io.writeAll(sink, bytes),
  (sink, bytes) => io.writeVectored(sink, new io.IoSlices([bytes.subarray(0, 2), bytes.subarray(2)])),
];
/** Each returns what it took. */
const READS = [
  (source, into) => (io.readBuf(source, into), into),
  (source, into) => (io.readBufExact(source, into), into),
  (source, into) => (io.readUntil(source, into.capacity, into), into),
  (source, into) => (io.copy(source, into.cursor()), into),
];

function queue(input, sink, source) {
  const held = [];
  for (let at = 0; at + 1 < input.length; at += 2) {
    const [call, size] = [input[at] % 7, 1 + (input[at + 1] % 40)];
    if (call < WRITES.length) {
      const bytes = counting(at, size);
      const count = WRITES[call](sink, bytes);
      if (!io.isError(count)) held.push(...bytes.subarray(0, count));
      sink.flush();
    } else {
      const into = READS[call - WRITES.length](source, new io.ReadBuf(new Uint8Array(size).fill(0xee)));
      assert.deepEqual([...into.buffer.subarray(0, into.filled)], held.splice(0, into.filled));
    }
  }
  const rest = new io.ReadBuf(200);
  do sink.flush();
  while (!io.isError(io.readBuf(source, rest)));
  assert.deepEqual([...rest.buffer.subarray(0, rest.filled)], held);
}

function file(input) {
  const cursor = new io.Cursor(48);
  let [content, position] = [[], 0];
  for (let at = 0; at + 1 < input.length; at += 2) {
    const [call, size] = [input[at] % 4, input[at + 1] % 60];
    const bytes = counting(at, size);
    if (call === 0) assert.equal(cursor.seek(size), (position = size));
    else if (call === 1) cursor.truncate((content = content.slice(0, size)).length);
    else if (call === 2) {
      const expected = content.slice(position, position + size);
      assert.deepEqual([...bytes.subarray(0, cursor.read(bytes))], expected);
      position += expected.length;
    } else {
      const taken = bytes.subarray(0, Math.max(48 - position, 0));
      assert.equal(cursor.write(bytes), taken.length || (size && io.WriteZero));
      for (const byte of taken) content[position++] = byte;
      content = Array.from(content, (byte) => byte ?? 0);
    }
    assert.deepEqual([cursor.position, cursor.length], [position, content.length]);
  }
}

export function run(input) {
  const [ring, inner] = [new io.RingBuffer(37), new io.RingBuffer(50)];
  queue(input, ring, ring);
  queue(input, new io.BufWriter(inner, { buffer: 40 }), new io.BufReader(inner, { buffer: 11 }));
  file(input);
}
