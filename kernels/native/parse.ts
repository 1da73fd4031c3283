import type * as Portable from "../portable/parse.js";

declare function native<F>(name: string): F;

export const parseDecimal: typeof Portable.parseDecimal = native("steadyio_parse_decimal");
export const parseHex: typeof Portable.parseHex = native("steadyio_parse_hex");
