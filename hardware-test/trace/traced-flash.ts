import type { NorFlash } from "../../src/flash/nor-flash.js";
import { checkInteger } from "../../src/io/check.js";
import type { FlashInfo } from "../client/unit-info.js";
import { answerOf, copyOf, type Tap, tapRead } from "./tap.js";

function whole(name: string, value: number): number {
  checkInteger(name, value, 0, Number.MAX_SAFE_INTEGER);
  return value;
}

/** A flash whose operations go through `tap`. */
export function tracedFlash(
  { name: unit, size, writeSize, eraseSize }: FlashInfo,
  tap: Tap<NorFlash>,
): NorFlash {
  return {
    size,
    writeSize,
    eraseSize,
    read: (address, buf, offset = 0, length = buf.length - offset) =>
      tapRead(
        tap,
        { unit, op: "flash.read", address: whole("address", address), length },
        buf,
        offset,
        length,
        (flash) => flash.read(address, buf, offset, length),
      ).error ?? length,
    program: (address, buf, offset = 0, length = buf.length - offset) =>
      tap(
        { unit, op: "flash.program", address: whole("address", address), send: copyOf(buf, offset, length) },
        (flash) => answerOf(flash.program(address, buf, offset, length)),
      ).error ?? length,
    startErase: (address, length) =>
      tap(
        { unit, op: "flash.startErase", address: whole("address", address), length: whole("length", length) },
        (flash) => answerOf(flash.startErase(address, length)),
      ).error,
    poll: () => tap({ unit, op: "flash.poll" }, (flash) => answerOf(flash.poll())).error,
  };
}
