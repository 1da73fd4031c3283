import { type Front, type Fronts, inFront } from "../portable/front.js";
import type * as Portable from "../portable/text.js";
import * as utf8 from "../portable/utf8.js";
import * as window from "../portable/window.js";

declare function native<F>(name: string): F;

// Definitions at the top of a preloaded module call this, and the linker cannot run C.
export { checkInteger } from "../portable/check.js";
export { checkFloatSize, isLittleEndian } from "../portable/binary.js";
export { inFront, withFronts } from "../portable/front.js";
export { codeAt } from "../portable/utf8.js";

export const tryCall: typeof Portable.tryCall = native("steadyio_try_call");

export const getUint: typeof Portable.getUint = native("steadyio_get_uint");
export const getInt: typeof Portable.getInt = native("steadyio_get_int");
export const getFloat: typeof Portable.getFloat = native("steadyio_get_float");
export const setUint: typeof Portable.setUint = native("steadyio_set_uint");
export const setInt: typeof Portable.setInt = native("steadyio_set_int");
export const setFloat: typeof Portable.setFloat = native("steadyio_set_float");

export const readWindow = /* @__PURE__ */ inFront(native("steadyio_read_window"), window.readWindow);
export const peekWindow = /* @__PURE__ */ inFront(native("steadyio_peek_window"), window.peekWindow);
export const consumeWindow = /* @__PURE__ */ inFront(native("steadyio_consume_window"), window.consumeWindow);
export const writeWindow = /* @__PURE__ */ inFront(native("steadyio_write_window"), window.writeWindow);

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
export const writeAllFront: Front = native("steadyio_write_all");
export const readExactFront: Front = native("steadyio_read_exact");
export const copyFront: Front = native("steadyio_copy");
export const readUntilFront: Front = native("steadyio_read_until");
export const readLineFront: Front = native("steadyio_read_line");
export const skipUntilFront: Front = native("steadyio_skip_until");
export const readBufFront: Front = native("steadyio_read_buf");
export const readBufExactFront: Front = native("steadyio_read_buf_exact");
export const readVectoredFront: Front = native("steadyio_read_vectored");
export const writeVectoredFront: Front = native("steadyio_write_vectored");
export const writeAllVectoredFront: Front = native("steadyio_write_all_vectored");
export const sinkFronts: Fronts = /* @__PURE__ */ Object.freeze({ write: native("steadyio_sink_write") });
export const readBufCursorFronts: Fronts = /* @__PURE__ */ Object.freeze({
  append: native("steadyio_cursor_append"),
  write: native("steadyio_cursor_write"),
  setByte: native("steadyio_cursor_set_byte"),
  advance: native("steadyio_cursor_advance"),
});
export const ringBufferFronts: Fronts = /* @__PURE__ */ Object.freeze({
  peek: native("steadyio_ring_buffer_peek"),
  consume: native("steadyio_ring_buffer_consume"),
  read: native("steadyio_ring_buffer_read"),
  write: native("steadyio_ring_buffer_write"),
});
export const binaryReaderFronts: Fronts = /* @__PURE__ */ Object.freeze({
  readUint: native("steadyio_read_uint"),
  readInt: native("steadyio_read_int"),
  readFloat: native("steadyio_read_float"),
});
export const binaryWriterFronts: Fronts = /* @__PURE__ */ Object.freeze({
  writeUint: native("steadyio_write_uint"),
  writeInt: native("steadyio_write_int"),
  writeFloat: native("steadyio_write_float"),
});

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
