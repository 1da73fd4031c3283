import type * as Portable from "../portable/protocols.js";

declare function native<F>(name: string): F;

export const takeTyping: typeof Portable.takeTyping = native("steadyio_take_typing");
export const queueOutput: typeof Portable.queueOutput = native("steadyio_queue_output");
export const splitWords: typeof Portable.splitWords = native("steadyio_split_words");
export const findCommand: typeof Portable.findCommand = native("steadyio_find_command");
export const readArguments: typeof Portable.readArguments = native("steadyio_read_arguments");
export const catchThrown: typeof Portable.catchThrown = native("steadyio_catch_thrown");

export const scanModem: typeof Portable.scanModem = native("steadyio_scan_modem");
export const findAtField: typeof Portable.findAtField = native("steadyio_find_at_field");
export const decodeAtField: typeof Portable.decodeAtField = native("steadyio_decode_at_field");
export const quoteArgument: typeof Portable.quoteArgument = native("steadyio_quote_argument");

export const scanRtu: typeof Portable.scanRtu = native("steadyio_scan_rtu");
export const sealRtu: typeof Portable.sealRtu = native("steadyio_seal_rtu");
export const packValues: typeof Portable.packValues = native("steadyio_pack_values");
export const unpackValues: typeof Portable.unpackValues = native("steadyio_unpack_values");
