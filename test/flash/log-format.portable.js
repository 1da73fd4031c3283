// Logs in the field depend on these bytes. They never change: a new format gets a new version, and a new image.
import { EndOfStream, unwrap } from "steadyio";
import { FlashLog, FlashLogReader, LogNewerFormat } from "steadyio/flash";
import { deepEqual, equal, equalBytes } from "../support/assert.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { append, flashWith, mounted, relabel } from "./support.js";

/** The first two of three 128-byte sectors, with a write size of 2. Made from the format's description. */
const VERSION_1 = [
  "ffff0000534c4f47010002008000000003000000000000000000000000000000",
  "15feef24534c4f47010002008000000003000000000000000000000000000000",
  "15feef24ffff00000500fafff08607dc6669727374ffffff00000000ffffe3cd",
  "629fffff00000c00f3ffb7cd1cec7468697264207265636f7264ffffffffffff",
  "0000ffff534c4f4701000200800000000300000001000000000000007a000000",
  "82f2c8bb534c4f4701000200800000000300000001000000000000007a000000",
  "82f2c8bb000000000600f9ffb3e8e75a666f75727468ffff00000500faffd447",
  "689c6669667468ffffffffffffffffffffffffffffffffffffffffffffffffff",
].join("");
/** Three of four 96-byte sectors, made likewise. The second has two stuck bits, and the third says so. */
const VERSION_2 = [
  "ff00534c4f47010001006000000004000000000000000000000000000000111b",
  "9ba4534c4f47010001006000000004000000000000000000000000000000111b",
  "9ba4ff000e00f1ff86599f446265666f72652074686520676170ffffffffffff",
  "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff",
  "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff",
  "fffffffffffffffffffffffffffffffffcffffffffffffffffffffffffffffff",
  "ffff534c4f4702000100600000000400000002000000000000005a000001f6f3",
  "09c3534c4f4702000100600000000400000002000000000000005a000001f6f3",
  "09c3ff000800f7ff160e6ce96166746572206974ffffffffffffffffffffffff",
].join("");
const TEXTS = ["first", "", "third record", "fourth", "fifth"];
const OPTIONS = { size: 384, eraseSize: 128, writeSize: 2, sectorSize: 128 };
const AFTER_FOURTH = 128 + 68 + 18;

function textsFrom(log, position) {
  const reader = new FlashLogReader(log);
  unwrap(reader.seek(position));
  const texts = [];
  for (let length = reader.next(); length !== EndOfStream; length = reader.next())
    texts.push(textOf(reader.frame, unwrap(length)));
  return texts;
}

describe("the log format", () => {
  it("reads the image of version 1, with its marks and positions", () => {
    const log = mounted(flashWith(VERSION_1, OPTIONS), OPTIONS);
    deepEqual(textsFrom(log, log.startPosition), TEXTS);
    deepEqual(textsFrom(log, 0), ["fifth"]);
    deepEqual(textsFrom(log, AFTER_FOURTH), ["fifth"]);
  });

  it("writes the image of version 1", () => {
    const flash = flashWith("", OPTIONS);
    const log = mounted(flash, OPTIONS);
    TEXTS.forEach((text) => unwrap(append(log, bytesOf(text))));
    unwrap(log.consume(AFTER_FOURTH));
    equalBytes(flash.storage, flashWith(VERSION_1, OPTIONS).storage);
  });

  it("reads and writes the image of version 2", () => {
    const options = { size: 384, eraseSize: 96, sectorSize: 96 };
    const texts = ["before the gap", "after it"];
    const image = flashWith(VERSION_2, options);
    deepEqual([textsFrom(mounted(image, options), 0), mounted(image, options).badSectors], [texts, 1]);
    const flash = flashWith("", options);
    flash.stickBits(96 + 80, 0x03, 0);
    const log = mounted(flash, options);
    texts.forEach((text) => unwrap(append(log, bytesOf(text))));
    equalBytes(flash.storage, image.storage);
  });

  it("refuses a log in which any sector has a newer version, and leaves it alone", () => {
    const flash = flashWith(VERSION_1, OPTIONS);
    relabel(flash, 4, 4, 3);
    const log = new FlashLog(flash, OPTIONS);
    equal(log.mount(), LogNewerFormat);
    equal(log.append(bytesOf("x")).kind, "NotConnected");
    equal(flash.steps, 0);
  });
});
