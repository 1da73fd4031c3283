// An NMEA reader's accessors, on the sentence as text. It is split once, when a field is first asked for.
import type { NmeaFields } from "../portable/nmea-fields.js";
import { READY, STEP } from "../portable/nmea-phase.js";
import { decimalOfText, hexOfText } from "./parse.js";
import type { SentenceState } from "./scan-nmea.js";

type Fields<E> = NmeaFields<E> & Pick<SentenceState, "sentence">;

/** The field's text, which is empty if it is absent. */
function fieldOf(state: Fields<unknown>, index: number): string {
  if (index >>> 0 !== index) throw new Error("index must be an integer from 0 up");
  if (typeof state.sentence === "string") state.sentence = state.sentence.split(",");
  return ((state.phase & STEP) === READY && state.sentence![index]) || "";
}

function decimalOf<E>(state: Fields<E>, index: number): number | E {
  // Inlined, each of these would be made anew at every call.
  const text = /* @__NOINLINE__ */ fieldOf(state, index);
  const value = /* @__NOINLINE__ */ decimalOfText(text);
  return value < 1e15 && value > -1e15 ? value : text ? state.badField : state.emptyField;
}

export function nmeaIsType(this: Fields<unknown>, type: string): boolean {
  const address = fieldOf(this, 0);
  // An address that starts with P is a maker's own, and has no talker.
  return address === type || (address.length === 5 && address[0] !== "P" && address.substr(2) === type);
}

export function nmeaFieldLength(this: Fields<unknown>, index: number): number {
  return fieldOf(this, index).length;
}

export function nmeaCharacter<E>(this: Fields<E>, index: number): number | E {
  const text = fieldOf(this, index);
  return text[1] ? this.badField : text ? text.charCodeAt(0) : this.emptyField;
}

export function nmeaDecimal<E>(this: Fields<E>, index: number): number | E {
  return decimalOf(this, index);
}

export function nmeaInteger<E>(this: Fields<E>, index: number): number | E {
  const value = decimalOf(this, index);
  return typeof value === "number" && value % 1 ? this.badField : value;
}

export function nmeaCoordinate<E>(this: Fields<E>, index: number): number | E {
  const value = decimalOf(this, index);
  if (typeof value !== "number") return value;
  // The sentence has been split.
  const side = this.sentence![index + 1];
  const minutes = value % 100;
  const degrees = (value - minutes) / 100 + minutes / 60;
  // Minutes may be 60, which receivers reach by rounding.
  const limit = side === "N" || side === "S" ? 90 : side === "E" || side === "W" ? 180 : -1;
  if (value < 0 || minutes > 60 || degrees > limit) return side ? this.badField : this.emptyField;
  return side > "N" ? 0 - degrees : degrees;
}

export function nmeaHex<E>(this: Fields<E>, index: number): number | E {
  const text = fieldOf(this, index);
  const value = hexOfText(text);
  return value >= 0 ? value : text ? this.badField : this.emptyField;
}

export function nmeaTime<E>(this: Fields<E>, index: number): number | E {
  const text = fieldOf(this, index);
  if (!text) return this.emptyField;
  // The leading 1 keeps the digits from being read as octal.
  const digits = +("1" + text.substr(0, 6)) - 1e6;
  const hours = (digits / 1e4) | 0;
  const minutes = ((digits / 100) | 0) % 100;
  // The second 60 is a leap second.
  if (!/^\d\d\d\d\d\d$|^\d\d\d\d\d\d\.\d*$/.test(text) || hours > 23 || minutes > 59 || digits % 100 > 60)
    return this.badField;
  return (
    ((hours * 60 + minutes) * 60 + (digits % 100) - 1) * 1000 + +("1" + (text.substr(7) + "000").substr(0, 3))
  );
}
