/** What `buildSfdp` describes. */
export interface SfdpFacts {
  readonly size: number;
  readonly pageSize: number;
  readonly fourByteMode: boolean;
  readonly fourByteOpcodes: boolean;
  readonly sst26: boolean;
}

const BASIC_AT = 0x18;
const FOUR_BYTE_AT = BASIC_AT + 4 * 16;

/** The exponent of a power of two. */
export function log2(value: number): number {
  return Math.round(Math.log(value) / Math.LN2);
}

/** An erase type as the basic table lists it, or an unused entry if the chip is smaller than the block. */
function eraseEntry(size: number, exponent: number, opcode: number): number {
  return 1 << exponent <= size ? (opcode << 8) | exponent : 0;
}

/** Tables of JESD216B for a chip with single-line commands only. @allocates */
export function buildSfdp(facts: SfdpFacts): Uint8Array {
  const size = facts.size;
  const bytes = new Uint8Array(FOUR_BYTE_AT + 8);
  const view = new DataView(bytes.buffer);
  bytes.set([0x53, 0x46, 0x44, 0x50, 6, 1, facts.fourByteOpcodes ? 1 : 0, 0xff]);
  bytes.set([0x00, 6, 1, 16, BASIC_AT, 0, 0, 0xff, 0x84, 0, 1, 2, FOUR_BYTE_AT, 0, 0, 0xff], 8);
  bytes.set([facts.pageSize >= 64 ? 0xe5 : 0xe1, 0x20, facts.fourByteMode ? 0x82 : 0x80, 0xff], BASIC_AT);
  view.setUint32(BASIC_AT + 4, size > 0x10000000 ? 0x80000003 + log2(size) : size * 8 - 1, true);
  view.setUint16(BASIC_AT + 28, eraseEntry(size, 12, 0x20), true);
  view.setUint16(BASIC_AT + 30, eraseEntry(size, 15, facts.sst26 ? 0xd8 : 0x52), true);
  view.setUint16(BASIC_AT + 32, eraseEntry(size, 16, 0xd8), true);
  if (facts.sst26) view.setUint16(BASIC_AT + 34, eraseEntry(size, 13, 0xd8), true);
  bytes[BASIC_AT + 40] = log2(facts.pageSize) << 4;
  bytes[BASIC_AT + 63] = facts.fourByteMode ? 0x02 : 0; // Command 0xB7, after the write latch.
  // Read, fast read, page program, and the first and third erase types.
  bytes.set([0x43, 0x0a, 0, 0, 0x21, 0xff, 0xdc, 0xff], FOUR_BYTE_AT);
  return bytes;
}
