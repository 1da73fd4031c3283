import type { Fronts } from "../portable/front.js";
import type * as Portable from "../portable/protocols.js";

declare function native<F>(name: string): F;

export const takeTyping: typeof Portable.takeTyping = native("steadyio_take_typing");
export const queueOutput: typeof Portable.queueOutput = native("steadyio_queue_output");
export const echoTyping: typeof Portable.echoTyping = native("steadyio_echo_typing");
export const matchCommand: typeof Portable.matchCommand = native("steadyio_match_command");
export const catchThrown: typeof Portable.catchThrown = native("steadyio_catch_thrown");

export const scanModem: typeof Portable.scanModem = native("steadyio_scan_modem");
export const findAtField: typeof Portable.findAtField = native("steadyio_find_at_field");
export const decodeAtField: typeof Portable.decodeAtField = native("steadyio_decode_at_field");
export const quoteArgument: typeof Portable.quoteArgument = native("steadyio_quote_argument");
export const atClientFronts: Fronts = /* @__PURE__ */ Object.freeze({
  command: native<object>("steadyio_at_command"),
  deliver: native<object>("steadyio_at_deliver"),
});
export const exchangeFronts: Fronts = /* @__PURE__ */ Object.freeze({
  integer: native<object>("steadyio_at_integer"),
  decimal: native<object>("steadyio_at_decimal"),
  hex: native<object>("steadyio_at_hex"),
  text: native<object>("steadyio_at_text"),
  word: native<object>("steadyio_at_word"),
  hexBytes: native<object>("steadyio_at_hex_bytes"),
  skip: native<object>("steadyio_at_skip"),
  payload: native<object>("steadyio_at_payload"),
  send: native<object>("steadyio_at_send"),
});

export const composeRequest: typeof Portable.composeRequest = native("steadyio_compose_request");
export const scanRtu: typeof Portable.scanRtu = native("steadyio_scan_rtu");
export const sealRtu: typeof Portable.sealRtu = native("steadyio_seal_rtu");
export const packValues: typeof Portable.packValues = native("steadyio_pack_values");
export const unpackValues: typeof Portable.unpackValues = native("steadyio_unpack_values");
