import type { Front } from "../portable/front.js";
import type * as Portable from "../portable/text.js";
import * as utf8 from "../portable/utf8.js";

declare function native<F>(name: string): F;

export { codeAt } from "../portable/utf8.js";

export { parseDecimal, parseHex } from "./parse.js";
export const equalsText: typeof Portable.equalsText = native("steadyio_equals_text");
export const startsWithText: typeof Portable.startsWithText = native("steadyio_starts_with_text");
export const putText: typeof Portable.putText = native("steadyio_put_text");
export const putTextPart: typeof Portable.putTextPart = native("steadyio_put_text_part");
export const putInteger: typeof Portable.putInteger = native("steadyio_put_integer");
export const putHex: typeof Portable.putHex = native("steadyio_put_hex");
export const putHexBytes: typeof Portable.putHexBytes = native("steadyio_put_hex_bytes");
export const putFixed: typeof Portable.putFixed = native("steadyio_put_fixed");

const BLOCK = /* @__PURE__ */ new Uint8Array(256);

/** @allocates */
function havingBlock<F extends object>(kernel: F): F {
  return Object.assign(kernel, { block: BLOCK });
}

export const withBlock: typeof Portable.withBlock = /* @__PURE__ */ havingBlock(
  native("steadyio_with_block"),
);
export const writeTextFront: Front = /* @__PURE__ */ havingBlock(native("steadyio_write_text"));
export const writeIntegerFront: Front = /* @__PURE__ */ havingBlock(native("steadyio_write_integer"));
export const writeHexFront: Front = /* @__PURE__ */ havingBlock(native("steadyio_write_hex"));
export const writeHexBytesFront: Front = /* @__PURE__ */ havingBlock(native("steadyio_write_hex_bytes"));
export const writeFixedFront: Front = /* @__PURE__ */ havingBlock(native("steadyio_write_fixed"));

const lengthInC: typeof Portable.textLength = native("steadyio_text_length");
const IS_PRELOADED = /* @__PURE__ */ isPreloading();

/** @allocates */
function isPreloading(): boolean {
  try {
    return lengthInC("") > 0;
  } catch {
    return true;
  }
}

/** A constant at the top of a preloaded module may call it. The linker cannot run C, and freezes functions when it is done. */
export function textLength(text: string): number {
  return IS_PRELOADED && Object.isExtensible(textLength) ? utf8.textLength(text) : lengthInC(text);
}
