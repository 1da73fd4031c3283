import { CASE_BIT, COMMA, CR, EQUALS, LOWER_A, LOWER_Z } from "../../kernels/ascii.js";
import { checkInteger, MAX_SIZE } from "../io/check.js";
import { constant } from "../io/errors/error.js";
import { encode } from "../io/text/encode.js";
import { CallFailed, CommandFailed } from "./errors.js";
import type { AtHandlers } from "./handlers.js";
import { FAILURE, INFORMATION, isLetterOrDigit, PROMPT, Rules, SUCCESS } from "./rules.js";

/** One pattern or several. `AtUnsolicited.match` gives their form. */
type Patterns = string | readonly string[];

/** What a command expects. Its handlers get the lines of its `reply`. */
export interface AtCommandOptions extends AtHandlers {
  /** From sending to the final result, begun again while its payload or counted data moves. 1000 by default. */
  readonly timeoutMs?: number;
  /** How often it is tried if it times out, up to 100. 1 by default. */
  readonly attempts?: number;
  /**
   * Its information lines: by default those that begin with its name. `"*"` takes every line that matches nothing and
   * does not begin with `+`, and is part of the default for basic and identifying commands, such as `ATI` and `AT+CGSN`.
   */
  readonly reply?: Patterns;
  /** What ends it well, in place of `OK`, `SEND OK` after a payload, or `CONNECT` in a call. With none, it ends once sent. */
  readonly success?: Patterns;
  /** What ends it with `CommandFailed`, beside the standard results. */
  readonly failure?: Patterns;
  /** What asks for its payload. It needs no line end, unless it ends in a letter, a digit or `*`. */
  readonly prompt?: string;
  /** How long to wait after the prompt. 0 by default. */
  readonly promptDelayMs?: number;
  /** The byte that ends the payload, such as 0x1a for a text message. The payload may then have neither it nor ESC. */
  readonly terminator?: number;
  /** What follows the arguments, in place of the client's `commandEnd`. */
  readonly end?: string;
  /** What is sent to stop it after a timeout or `cancel`. By default ESC if it has a terminator, or else nothing. */
  readonly abort?: string;
}

/** @allocates */
function listOf(patterns: Patterns): string[] {
  return ([] as string[]).concat(patterns);
}

/** These answer with a bare line. */
const IDENTIFYING = /* @__PURE__ */ constant([
  "+CGMI",
  "+CGMM",
  "+CGMR",
  "+CGSN",
  "+CIMI",
  "+CCID",
  "+GMI",
  "+GMM",
  "+GMR",
  "+GSN",
]);

/** The built-in would add Unicode's tables to an app, as a regular expression would its engine. @allocates */
function upperCase(text: string): string {
  let upper = "";
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    upper += String.fromCharCode(code >= LOWER_A && code <= LOWER_Z ? code - CASE_BIT : code);
  }
  return upper;
}

/** The name of an extended command with its sign, such as `+CSQ`, or else nothing. @allocates */
function nameOf(text: string): string {
  if (text.length < 4 || upperCase(text.slice(0, 2)) !== "AT" || "+#$%^*!".indexOf(text.charAt(2)) < 0)
    return "";
  let end = 3;
  while (isLetterOrDigit(text.charCodeAt(end)) || text.charAt(end) === "_") end++;
  return upperCase(text.slice(2, end));
}

/** @allocates */
function isConnect(pattern: string): boolean {
  return pattern.slice(0, 7) === "CONNECT";
}

/** A kind of command, made once and sent any number of times, by any client. */
export class AtCommand {
  /** @internal */
  readonly text: Uint8Array;
  /** What comes before its first argument, or 0. @internal */
  readonly separator: number;
  /** @internal */
  readonly end: Uint8Array | undefined;
  /** How much of `end` comes before its CR. @internal */
  readonly suffixLength: number;
  /** @internal */
  readonly hasPrompt: boolean;
  /** @internal */
  readonly rules: Rules;
  /** @internal */
  readonly timeoutMs: number;
  /** @internal */
  readonly attempts: number;
  /** @internal */
  readonly endsWithOk: boolean;
  /** @internal */
  readonly endsOnceSent: boolean;
  /** The handler of lines that match nothing, if it takes them. @internal */
  readonly onOtherLine: AtHandlers["onLine"];
  /** @internal */
  readonly promptDelayMs: number;
  /** @internal */
  readonly terminator: Uint8Array | undefined;
  /** @internal */
  readonly abort: Uint8Array;

  /** `text` is the command with any fixed arguments, such as `AT+CSQ` or `AT+QICFG="dataformat"`, and no line end. */
  constructor(text: string, options: AtCommandOptions = {}) {
    if (typeof text !== "string" || !text || text.indexOf("\r") >= 0 || text.indexOf("\n") >= 0)
      throw new Error("a command is one line of text with no line end, not " + JSON.stringify(text));
    const { timeoutMs = 1000, attempts = 1, promptDelayMs = 0, prompt, terminator, onLine, onData } = options;
    checkInteger("timeoutMs", timeoutMs, 1, MAX_SIZE);
    checkInteger("attempts", attempts, 1, 100);
    checkInteger("promptDelayMs", promptDelayMs, 0, timeoutMs - 1);
    if (terminator !== undefined) checkInteger("terminator", terminator, 0, 255);
    if (terminator !== undefined && prompt === undefined) throw new Error("a terminator needs a prompt");

    const name = nameOf(text);
    const isCall = ["ATD", "ATA", "ATO"].indexOf(upperCase(text.slice(0, 3))) >= 0;
    const identifies = IDENTIFYING.indexOf(name) >= 0;
    const reply = listOf(options.reply ?? (!name ? "*" : identifies ? [name + ":", "*"] : name + ":"));
    const usual = prompt !== undefined ? ["OK", "SEND OK"] : isCall ? ["OK", "CONNECT*"] : "OK";
    const success = listOf(options.success ?? usual);
    const last = text.charAt(text.length - 1);
    // A question about messages is not followed by one.
    const handlers = { onLine, onData, hasText: options.hasText ?? (last === "?" ? false : undefined) };

    const rules = new Rules().add(options.failure ?? [], FAILURE, {}, CommandFailed);
    if (prompt !== undefined) rules.add(prompt, PROMPT).add("SEND FAIL", FAILURE, {}, CommandFailed);
    if (isCall || success.concat(prompt ?? []).some(isConnect))
      rules.add(["NO CARRIER", "BUSY", "NO ANSWER", "NO DIALTONE"], FAILURE, {}, CallFailed);
    for (let i = 0; i < success.length; i++) if (success[i] !== "OK") rules.add(success[i], SUCCESS);
    for (let i = 0; i < reply.length; i++) if (reply[i] !== "*") rules.add(reply[i], INFORMATION, handlers);

    this.text = encode(text);
    this.separator = !name || last === "=" || last === "," ? 0 : text.indexOf("=") < 0 ? EQUALS : COMMA;
    this.end = options.end === undefined ? undefined : encode(options.end);
    this.suffixLength = this.end ? Math.max(0, this.end.indexOf(CR)) : 0;
    this.hasPrompt = prompt !== undefined;
    this.rules = rules.seal();
    this.timeoutMs = timeoutMs;
    this.attempts = attempts;
    this.endsWithOk = success.indexOf("OK") >= 0;
    this.endsOnceSent = !success.length;
    this.onOtherLine = reply.indexOf("*") < 0 ? undefined : onLine;
    this.promptDelayMs = promptDelayMs;
    this.terminator = terminator === undefined ? undefined : new Uint8Array([terminator]);
    this.abort = encode(options.abort ?? (this.terminator ? "\x1b" : ""));
    constant(this);
  }
}
