// Builds SFDP dumps field by field, as JESD216 lays them out.

/** A basic table. `erases` holds pairs of a size's exponent and an opcode. */
export function basicTable(fields) {
  const given = Object.assign(
    {
      words: 16,
      minor: 6,
      density: 0x7fffff,
      addressBytes: 0,
      pageExponent: 8,
      erases: [12, 0x20, 16, 0xd8],
    },
    fields,
  );
  const bytes = new Uint8Array(4 * Math.max(given.words, 16));
  bytes.set([given.firstByte || 0xe5, 0x20, 0xf1 | (given.addressBytes << 1), 0xff]);
  new DataView(bytes.buffer).setUint32(4, given.density, true);
  bytes.set(given.erases, 28);
  bytes[40] = (given.pageExponent << 4) | 2;
  bytes[63] = given.waysIn === undefined ? 0x01 : given.waysIn;
  return { id: 0xff00, minor: given.minor, words: given.words, at: given.at, bytes };
}

export function otherTable(id, bytes) {
  return { id, minor: 0, words: bytes.length / 4, bytes };
}

/** A dump with the tables one after another, or each at its `at`. */
export function sfdpOf(tables) {
  const dump = new Uint8Array(512);
  dump.fill(0xff);
  dump.set([0x53, 0x46, 0x44, 0x50, tables[0].minor, 1, tables.length - 1, 0xff]);
  let next = 0x30;
  tables.forEach((table, index) => {
    const at = table.at || next;
    dump.set(
      [table.id & 0xff, table.minor, 1, table.words, at & 0xff, at >> 8, 0, table.id >> 8],
      8 + 8 * index,
    );
    for (let i = 0; i < 4 * table.words && at + i < dump.length; i++) dump[at + i] = table.bytes[i];
    if (!table.at) next += 4 * table.words;
  });
  return dump;
}
