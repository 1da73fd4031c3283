import {
  AT_SIGN,
  CR,
  DEL,
  ESCAPE,
  LF,
  NINE,
  OPEN_BRACKET,
  SPACE,
  TILDE,
  UPPER_A,
  UPPER_D,
  UPPER_F,
  UPPER_H,
  UPPER_O,
  ZERO,
} from "../../kernels/ascii.js";
import { CHARACTER, CTRL_A, CTRL_E, DELETE_RIGHT, NO_KEY, UP } from "./keys.js";

const PLAIN = 0;
const AFTER_ESCAPE = 1;
const FIRST_PARAMETER = 2;
const LATER_PARAMETERS = 3;

/** Turns bytes into keys, however they are split: UTF-8 characters, CRLF and a terminal's escape sequences. */
export class KeyDecoder {
  /** The bytes of the latest `CHARACTER`. */
  readonly character: Uint8Array = new Uint8Array(4);
  characterLength: number = 0;
  /** A byte that was not part of a printable UTF-8 character, or -1. The owner clears it. */
  badByte: number = -1;
  /** How many more bytes the character has. */
  missing: number = 0;
  private readonly isTerminal: boolean;
  private state: number = PLAIN;
  private parameter: number = 0;
  private afterReturn: boolean = false;

  constructor(isTerminal: boolean) {
    this.isTerminal = isTerminal;
  }

  /** Returns the key that `byte` completes, or `NO_KEY`. Every line end gives LF. */
  decode(byte: number): number {
    const secondOfPair = this.afterReturn && byte === LF;
    this.afterReturn = byte === CR;
    if (secondOfPair) return NO_KEY;
    if (this.missing) {
      if (this.continues(byte)) return this.addToCharacter(byte);
      this.missing = 0;
      this.badByte = this.character[0];
    }
    // A control byte acts even inside an escape sequence, so a torn one cannot swallow Enter.
    if (this.state !== PLAIN && byte >= SPACE && byte < DEL) {
      if (this.state !== AFTER_ESCAPE) return this.addToSequence(byte);
      if (byte === OPEN_BRACKET || byte === UPPER_O) {
        this.state = FIRST_PARAMETER;
        this.parameter = 0;
        return NO_KEY;
      }
    }
    this.state = byte === ESCAPE && this.isTerminal ? AFTER_ESCAPE : PLAIN;
    if (byte < SPACE || byte === DEL) return byte === CR ? LF : byte;
    if (byte > DEL && (byte < 0xc2 || byte > 0xf4)) {
      this.badByte = byte;
      return NO_KEY;
    }
    this.characterLength = 0;
    this.missing = byte < DEL ? 1 : byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4;
    return this.addToCharacter(byte);
  }

  /** The second byte's range rules out C1 controls, overlong forms, surrogates and values past U+10FFFF. */
  private continues(byte: number): boolean {
    const lead = this.characterLength === 1 ? this.character[0] : 0;
    const min = lead === 0xc2 || lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
    const max = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
    return byte >= min && byte <= max;
  }

  private addToCharacter(byte: number): number {
    const bytes = this.character;
    bytes[this.characterLength++] = byte;
    if (--this.missing) return NO_KEY;
    const isByteOrderMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return isByteOrderMark ? NO_KEY : CHARACTER;
  }

  private addToSequence(byte: number): number {
    if (byte < AT_SIGN) {
      if (byte < ZERO || byte > NINE) this.state = LATER_PARAMETERS;
      else if (this.state === FIRST_PARAMETER)
        this.parameter = Math.min(this.parameter * 10 + byte - ZERO, 99);
      return NO_KEY;
    }
    this.state = PLAIN;
    // The arrows end in "A" to "D". Home and End end in "H" and "F", or are numbers that end in "~".
    if (byte >= UPPER_A && byte <= UPPER_D) return UP + byte - UPPER_A;
    const number = byte === TILDE ? this.parameter : 0;
    if (byte === UPPER_H || number === 1 || number === 7) return CTRL_A;
    if (byte === UPPER_F || number === 4 || number === 8) return CTRL_E;
    return number === 3 ? DELETE_RIGHT : NO_KEY;
  }
}
