import * as block from "../portable/block.js";
import * as check from "../portable/check.js";
import { type Front, type Fronts, inFront } from "../portable/front.js";
import type * as Portable from "../portable/text.js";
import * as window from "../portable/window.js";

declare function native<F>(name: string): F;

export { checkFloatSize, isLittleEndian } from "../portable/binary.js";
export { inFront, withFronts } from "../portable/front.js";
export { codeAt } from "../portable/utf8.js";

export const checkInteger = inFront(native("steadyio_check_integer"), check.checkInteger);
export const tryCall: typeof Portable.tryCall = native("steadyio_try_call");

export const getUint: typeof Portable.getUint = native("steadyio_get_uint");
export const getInt: typeof Portable.getInt = native("steadyio_get_int");
export const getFloat: typeof Portable.getFloat = native("steadyio_get_float");
export const setUint: typeof Portable.setUint = native("steadyio_set_uint");
export const setInt: typeof Portable.setInt = native("steadyio_set_int");
export const setFloat: typeof Portable.setFloat = native("steadyio_set_float");

export const readWindow = inFront(native("steadyio_read_window"), window.readWindow);
export const writeWindow = inFront(native("steadyio_write_window"), window.writeWindow);

export { parseDecimal, parseHex } from "./parse.js";
export const textLength: typeof Portable.textLength = native("steadyio_text_length");
export const equalsText: typeof Portable.equalsText = native("steadyio_equals_text");
export const startsWithText: typeof Portable.startsWithText = native("steadyio_starts_with_text");
export const putText: typeof Portable.putText = native("steadyio_put_text");
export const putTextPart: typeof Portable.putTextPart = native("steadyio_put_text_part");
export const putInteger: typeof Portable.putInteger = native("steadyio_put_integer");
export const putHex: typeof Portable.putHex = native("steadyio_put_hex");
export const putHexBytes: typeof Portable.putHexBytes = native("steadyio_put_hex_bytes");
export const putFixed: typeof Portable.putFixed = native("steadyio_put_fixed");

export const writeTextFront: Front = native("steadyio_write_text");
export const writeIntegerFront: Front = native("steadyio_write_integer");
export const writeHexFront: Front = native("steadyio_write_hex");
export const writeHexBytesFront: Front = native("steadyio_write_hex_bytes");
export const writeFixedFront: Front = native("steadyio_write_fixed");
export const writeAllFront: Front = native("steadyio_write_all");
export const readExactFront: Front = native("steadyio_read_exact");
export const ringBufferFronts: Fronts = {
  read: native("steadyio_ring_buffer_read"),
  write: native("steadyio_ring_buffer_write"),
};
export const binaryReaderFronts: Fronts = {
  readUint: native("steadyio_read_uint"),
  readInt: native("steadyio_read_int"),
  readFloat: native("steadyio_read_float"),
};
export const binaryWriterFronts: Fronts = {
  writeUint: native("steadyio_write_uint"),
  writeInt: native("steadyio_write_int"),
  writeFloat: native("steadyio_write_float"),
};

export const borrowBlock = inFront(
  /* @__PURE__ */ Object.assign(native<object>("steadyio_borrow_block"), { pattern: new Uint8Array(1) }),
  block.borrowBlock,
);
export const returnBlock = inFront(native("steadyio_return_block"), block.returnBlock);
