import {
  CASE_BIT,
  COLON,
  DEL,
  DOUBLE_QUOTE,
  LOWER_A,
  LOWER_Z,
  NINE,
  SPACE,
  STAR,
  ZERO,
} from "../../kernels/ascii.js";
import {
  ANY_FIELD,
  ANY_REST,
  DATA_LENGTH,
  LIST_SIZE,
  UNENDED,
  WHOLE_LINE,
} from "../../kernels/portable/protocol-codes.js";
import { constant, type IoError } from "../io/errors/error.js";
import { appendList } from "../io/text/encode.js";
import type { AtHandlers } from "./handlers.js";

// What a line means. The C has the same numbers.
export const UNSOLICITED = 0;
export const INFORMATION = 1;
export const PROMPT = 2;
/** `OK`, which ends most commands. */
export const OK = 3;
export const SUCCESS = 4;
export const FAILURE = 5;

const MESSAGES = /* @__PURE__ */ constant(["+CMT", "+CBM", "+CMGR", "+CMGL"]);

/** What to do with the lines that a pattern matches. */
export interface Rule {
  readonly role: number;
  readonly onLine: AtHandlers["onLine"];
  readonly onData: AtHandlers["onData"];
  readonly hasText: boolean;
  /** Whether a quote opens its counted data. */
  readonly isQuoted: boolean;
  readonly error: IoError | undefined;
}

export function isLetterOrDigit(byte: number): boolean {
  return (byte >= ZERO && byte <= NINE) || ((byte | CASE_BIT) >= LOWER_A && (byte | CASE_BIT) <= LOWER_Z);
}

/** A pattern in the kernel's form. @allocates */
function compile(pattern: string, isPrompt: boolean): number[] {
  const text = typeof pattern === "string" ? pattern : "";
  const hasLineEnd = text.slice(-2) === "\r\n";
  const end = hasLineEnd ? text.length - 2 : text.length;
  const codes = [WHOLE_LINE];
  let lengths = 0;
  let isValid = true;
  for (let at = 0; at < end; at++) {
    const code = text.charCodeAt(at);
    if (text.slice(at, at + 2) === "{}") {
      codes.push(ANY_FIELD);
      at++;
    } else if (text.slice(at, at + 8) === "{length}") {
      codes.push(DATA_LENGTH);
      lengths++;
      at += 7;
    } else if (code < SPACE || code >= DEL || text.charAt(at) === "{") isValid = false;
    else codes.push(code === STAR && at === end - 1 ? ANY_REST : code);
  }
  while (!lengths && codes[codes.length - 1] === SPACE) codes.pop();
  if (!isValid || lengths > 1 || codes.length < 2)
    throw new Error(
      "a pattern is printable ASCII with {} and at most one {length}, not " + JSON.stringify(pattern),
    );
  const last = codes[codes.length - 1];
  if (!hasLineEnd && last < ANY_REST && (lengths || (isPrompt && !isLetterOrDigit(last)))) codes[0] = UNENDED;
  else if (last === COLON && !lengths) codes.push(ANY_REST);
  return codes;
}

/** Patterns in the order in which they are tried, and the rule of each. */
export class Rules {
  readonly rules: Rule[] = [];
  /** The patterns, as the kernel searches them. `seal` makes it. */
  list: Uint8Array = new Uint8Array(0);
  /** The last byte of each pattern that matches before its line has ended. `seal` makes it too. */
  stops: Uint8Array = this.list;
  private patterns: number[][] = [];

  /** @allocates */
  add(patterns: string | readonly string[], role: number, handlers: AtHandlers = {}, error?: IoError): this {
    const all = Array.isArray(patterns) ? patterns : [patterns];
    for (let i = 0; i < all.length; i++) {
      const codes = compile(all[i], role === PROMPT);
      const isCounted = codes.indexOf(DATA_LENGTH) >= 0;
      const last = codes[codes.length - 1];
      const { onLine, onData, hasText = MESSAGES.indexOf(all[i].split(":")[0]) >= 0 } = handlers;
      if ((onLine && typeof onLine !== "function") || (onData && typeof onData !== "function"))
        throw new Error("onLine and onData must be functions");
      if (isCounted && (!onData || role > INFORMATION))
        throw new Error("counted data needs an onData, and a reply or unsolicited line: " + all[i]);
      if (this.rules.length === LIST_SIZE) throw new Error("there may be at most 256 patterns");
      this.patterns.push(codes);
      this.rules.push(constant({ role, onLine, onData, hasText, isQuoted: last === DOUBLE_QUOTE, error }));
    }
    return this;
  }

  /** Also freezes it, so that a preloaded command lies wholly in ROM. @allocates */
  seal(): this {
    this.list = new Uint8Array(appendList([], this.patterns));
    const stops: number[] = [];
    for (let i = 0; i < this.patterns.length; i++)
      if (this.patterns[i][0] === UNENDED) stops.push(this.patterns[i][this.patterns[i].length - 1]);
    this.stops = new Uint8Array(stops);
    this.patterns = [];
    constant(this.patterns);
    constant(this.rules);
    constant(this);
    return this;
  }
}
