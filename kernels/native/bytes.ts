import type * as Portable from "../portable/bytes.js";

declare function native<F>(name: string): F;

export const checkRange: typeof Portable.checkRange = native("steadyio_check_range");
export const copyBytes: typeof Portable.copyBytes = native("steadyio_copy_bytes");
export const fillBytes: typeof Portable.fillBytes = native("steadyio_fill_bytes");
export const findByte: typeof Portable.findByte = native("steadyio_find_byte");
export const findOtherByte: typeof Portable.findOtherByte = native("steadyio_find_other_byte");
export const equalBytes: typeof Portable.equalBytes = native("steadyio_equal_bytes");
export const xorBytes: typeof Portable.xorBytes = native("steadyio_xor_bytes");
