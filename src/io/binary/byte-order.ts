/** Which end of a number comes first. */
export type ByteOrder = "big" | "little";

/** Throws if `byteOrder` is neither. */
export function isLittleEndian(byteOrder: ByteOrder): boolean {
  if (byteOrder !== "big" && byteOrder !== "little")
    throw new Error('byteOrder must be "big" or "little", not ' + byteOrder);
  return byteOrder === "little";
}
