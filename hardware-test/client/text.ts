/** Two hex digits for each byte. */
export function hexOf(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("hex");
}

/** An address as people write it, such as 0x48. */
export function hexNumber(value: number, digits: number = 2): string {
  return `0x${value.toString(16).padStart(digits, "0")}`;
}

/** Makes outside text safe for a terminal, by spelling out its control characters. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (character) => {
    return `\\u${(character.codePointAt(0) as number).toString(16).padStart(4, "0")}`;
  });
}

/** Quotes the last `limit` characters of outside text. */
export function quoted(text: string, limit: number = 120): string {
  return printable(JSON.stringify(text.length > limit ? `...${text.slice(-limit)}` : text));
}
