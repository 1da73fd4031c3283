import { type Front, type Fronts, inFront } from "../portable/front.js";
import type * as Portable from "../portable/transfer.js";
import * as window from "../portable/window.js";

declare function native<F>(name: string): F;

// Definitions at the top of a preloaded module call this, and the linker cannot run C.
export { checkInteger } from "../portable/check.js";
export { checkFloatSize, isLittleEndian } from "../portable/binary.js";
export { inFront, withFronts } from "../portable/front.js";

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

export const writeAllFront: Front = native("steadyio_write_all");
export const readExactFront: Front = native("steadyio_read_exact");
export const copyFront: Front = native("steadyio_copy");
export const readUntilFront: Front = native("steadyio_read_until");
export const readLineFront: Front = native("steadyio_read_line");
export const skipUntilFront: Front = native("steadyio_skip_until");
export const readBufFront: Front = native("steadyio_read_buf");
export const readBufExactFront: Front = native("steadyio_read_buf_exact");
export const readToEndFront: Front = native("steadyio_read_to_end");
export const readVectoredFront: Front = native("steadyio_read_vectored");
export const writeVectoredFront: Front = native("steadyio_write_vectored");
export const writeAllVectoredFront: Front = native("steadyio_write_all_vectored");
export const sliceReaderFronts: Fronts = /* @__PURE__ */ Object.freeze<Fronts>({
  reset: native("steadyio_slice_reader_reset"),
  seek: native<object>("steadyio_slice_reader_seek"),
});
export const cursorFronts: Fronts = /* @__PURE__ */ Object.freeze<Fronts>({
  seek: native("steadyio_cursor_seek"),
});
export const emptyFronts: Fronts = /* @__PURE__ */ Object.freeze<Fronts>({
  read: native("steadyio_empty_read"),
});
export const repeatFronts: Fronts = /* @__PURE__ */ Object.freeze<Fronts>({
  read: native("steadyio_repeat_read"),
});
export const bufferPoolFronts: Fronts = /* @__PURE__ */ Object.freeze<Fronts>({
  acquire: native("steadyio_pool_acquire"),
  release: native<object>("steadyio_pool_release"),
});
export const sinkFronts: Fronts = /* @__PURE__ */ Object.freeze<Fronts>({
  write: native("steadyio_sink_write"),
});
export const readBufCursorFronts: Fronts = /* @__PURE__ */ Object.freeze<Fronts>({
  append: native("steadyio_read_buf_cursor_append"),
  write: native("steadyio_read_buf_cursor_write"),
  setByte: native("steadyio_read_buf_cursor_set_byte"),
  advance: native("steadyio_read_buf_cursor_advance"),
});
export const ringBufferFronts: Fronts = /* @__PURE__ */ Object.freeze<Fronts>({
  peek: native("steadyio_ring_buffer_peek"),
  consume: native("steadyio_ring_buffer_consume"),
  read: native("steadyio_ring_buffer_read"),
  write: native("steadyio_ring_buffer_write"),
});
export const binaryReaderFronts: Fronts = /* @__PURE__ */ Object.freeze<Fronts>({
  readUint: native("steadyio_read_uint"),
  readInt: native("steadyio_read_int"),
  readFloat: native("steadyio_read_float"),
});
export const binaryWriterFronts: Fronts = /* @__PURE__ */ Object.freeze<Fronts>({
  writeUint: native("steadyio_write_uint"),
  writeInt: native("steadyio_write_int"),
  writeFloat: native("steadyio_write_float"),
});
