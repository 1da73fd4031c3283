import {
  AT_SIGN,
  CARET,
  CLOSE_BRACKET,
  CLOSE_PAREN,
  CR,
  CTRL_Z,
  DEL,
  DOLLAR,
  ESCAPE,
  LF,
  LOWER_T,
  NINE,
  NUL,
  OPEN_BRACKET,
  OPEN_PAREN,
  QUESTION,
  SEMICOLON,
  SLASH,
  SPACE,
  TILDE,
  UNDERSCORE,
  UPPER_A,
  UPPER_D,
  UPPER_F,
  UPPER_H,
  UPPER_M,
  UPPER_N,
  UPPER_O,
  UPPER_P,
  UPPER_T,
  UPPER_X,
  ZERO,
} from "../../kernels/ascii.js";
import { NO_KEY } from "../../kernels/portable/protocol-codes.js";
import { BELL, CTRL_A, CTRL_C, CTRL_E, CTRL_X, DELETE_RIGHT, UP, XOFF, XON } from "./keys.js";

/** The result for a byte that is no part of a sequence. */
export const OUTSIDE = -1;

const IDLE = 0;
const AFTER_ESCAPE = 1;
/** After `ESC [`, and after `ESC O`. */
const CONTROL = 2;
const SHIFTED = 3;
/** Text up to a terminator, such as a window's title. */
const STRING = 4;
/** A fixed number of characters of any kind, such as a mouse's position. */
const COUNTED = 5;

const NO_PARAMETER = -1;
/** Stands for a first parameter that is private, or larger than any key's. */
const OTHER_PARAMETER = 99;

/** Takes a terminal's escape sequences out of its input: ECMA-48's forms, and the keys that break them. */
export class EscapeDecoder {
  /** 0 unless a sequence is unfinished. */
  state: number = IDLE;
  private parameter: number = NO_PARAMETER;
  private pastParameter: boolean = false;
  /** In `COUNTED`: how many characters are left, and how many bytes of the latest one may yet follow. */
  private characters: number = 0;
  private continuations: number = 0;

  /** Takes an ESC that nothing has followed for the Escape key. */
  endLoneEscape(): void {
    if (this.state === AFTER_ESCAPE) this.state = IDLE;
  }

  /** Returns the key that `byte` completes, `NO_KEY`, or `OUTSIDE`. */
  decode(byte: number): number {
    if (byte === ESCAPE) return this.enter(AFTER_ESCAPE);
    if (this.state === IDLE) return OUTSIDE;
    if (byte === XON || byte === XOFF) return NO_KEY;
    if (this.state === STRING) return this.inString(byte);
    if (this.state === COUNTED) return this.inCounted(byte);
    // A control byte acts even inside a sequence, so a torn one cannot swallow Enter.
    if (byte < SPACE || byte === DEL) return this.leave();
    if (this.state === AFTER_ESCAPE) return this.afterEscape(byte);
    if (byte > DEL) return this.leave();
    return this.isFinal(byte) ? this.finish(byte) : this.addParameter(byte);
  }

  private enter(state: number): number {
    this.state = state;
    this.parameter = NO_PARAMETER;
    this.pastParameter = false;
    return NO_KEY;
  }

  private leave(): number {
    this.state = IDLE;
    return OUTSIDE;
  }

  private skip(characters: number): number {
    this.characters = characters;
    this.continuations = 0;
    return this.enter(COUNTED);
  }

  private afterEscape(byte: number): number {
    switch (byte) {
      case OPEN_BRACKET:
        return this.enter(CONTROL);
      case UPPER_O:
        return this.enter(SHIFTED);
      case CLOSE_BRACKET:
      case UPPER_P:
      case UPPER_X:
      case CARET:
      case UNDERSCORE:
        return this.enter(STRING);
      // A VT52's keypad and name, a single shift, and a choice of character set.
      case QUESTION:
      case SLASH:
      case UPPER_N:
      case OPEN_PAREN:
      case CLOSE_PAREN:
        return this.skip(1);
      default:
        // Alt, with any character.
        this.skip(1);
        return this.inCounted(byte);
    }
  }

  private inString(byte: number): number {
    if (byte === CR || byte === LF || byte === CTRL_C || byte === CTRL_X || byte === CTRL_Z)
      return this.leave();
    return byte === BELL ? this.enter(IDLE) : NO_KEY;
  }

  /** xterm sends a position as one byte of any value, as UTF-8, or as NUL when it is out of range. */
  private inCounted(byte: number): number {
    if (this.continuations && (byte & 0xc0) === 0x80) this.continuations--;
    else if (!this.characters || (byte < SPACE && byte !== NUL)) return this.leave();
    else {
      this.characters--;
      this.continuations = byte < 0xc2 ? 0 : byte < 0xe0 ? 1 : byte < 0xf0 ? 2 : 3;
    }
    return this.characters || this.continuations ? NO_KEY : this.enter(IDLE);
  }

  private isFinal(byte: number): boolean {
    if (byte >= AT_SIGN) return true;
    if (this.state === SHIFTED) return byte < ZERO || byte > SEMICOLON;
    // rxvt ends a shifted key with "$". In a mode report it follows two parameters, and ends nothing.
    return byte === DOLLAR && !this.pastParameter;
  }

  private addParameter(byte: number): number {
    if (this.pastParameter) return NO_KEY;
    if (byte >= ZERO && byte <= NINE)
      this.parameter = Math.min(Math.max(this.parameter, 0) * 10 + byte - ZERO, OTHER_PARAMETER);
    else {
      this.pastParameter = true;
      if (byte !== SEMICOLON) this.parameter = OTHER_PARAMETER;
    }
    return NO_KEY;
  }

  private finish(byte: number): number {
    const parameter = this.parameter;
    if (this.state === CONTROL && parameter === NO_PARAMETER) {
      // The Linux console's F1 to F5, and xterm's three kinds of mouse report.
      if (byte === OPEN_BRACKET) return this.skip(1);
      if (byte === UPPER_M) return this.skip(3);
      if (byte === LOWER_T) return this.skip(2);
      if (byte === UPPER_T) return this.skip(6);
    }
    this.state = IDLE;
    if (parameter === OTHER_PARAMETER) return NO_KEY;
    // The arrows end in "A" to "D". Home and End end in "H" and "F", or are numbers that end in "~".
    if (byte >= UPPER_A && byte <= UPPER_D) return UP + byte - UPPER_A;
    const number = byte === TILDE ? parameter : 0;
    if (byte === UPPER_H || number === 1 || number === 7) return CTRL_A;
    if (byte === UPPER_F || number === 4 || number === 8) return CTRL_E;
    return number === 3 ? DELETE_RIGHT : NO_KEY;
  }
}
