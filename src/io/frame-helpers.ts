// Kernels that are public as they are. Their types come by path, because not every compiler of an app can resolve "#kernels".
import * as kernels from "#kernels";
import type * as Binary from "../../kernels/portable/binary.js";
import type * as Bytes from "../../kernels/portable/bytes.js";
import type * as Parse from "../../kernels/portable/parse.js";
import type * as Utf8 from "../../kernels/portable/utf8.js";

export const getUint: typeof Binary.getUint = kernels.getUint;
export const getInt: typeof Binary.getInt = kernels.getInt;
export const getFloat: typeof Binary.getFloat = kernels.getFloat;
export const setUint: typeof Binary.setUint = kernels.setUint;
export const setInt: typeof Binary.setInt = kernels.setInt;
export const setFloat: typeof Binary.setFloat = kernels.setFloat;
export const equalsText: typeof Utf8.equalsText = kernels.equalsText;
export const startsWithText: typeof Utf8.startsWithText = kernels.startsWithText;
export const textLength: typeof Utf8.textLength = kernels.textLength;
export const parseDecimal: typeof Parse.parseDecimal = kernels.parseDecimal;
export const parseHex: typeof Parse.parseHex = kernels.parseHex;
export const findByte: typeof Bytes.findByte = kernels.findByte;
