// Logs in the field depend on these bytes. They never change: a new format gets a new version, and a new image.
import { EndOfStream, unwrap } from "steadyio";
import { FlashLog, FlashLogReader, LogNewerFormat } from "steadyio/flash";
import { deepEqual, equal, equalBytes } from "../support/assert.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { append, appendRecords, flashWith, mounted, range, readAll, relabel } from "./support.js";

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
/** Written by release 0.1.0: a log that has wrapped, is partly consumed, and has had two power cuts. */
const RELEASED = [
  "ffffffff00000000534c4f4701000400a0000000040000000400000000000000a0000000912e76ff",
  "534c4f4701000400a0000000040000000400000000000000a0000000912e76ffffffffff00000000",
  "0300fcff98fbd2f20a0000ffffffffff000000000a00f5fff617b6d90b009797979797979797ffff",
  "ffffffff000000001100eeff6b0ac72a0c00ffffffffffffffffffffffffffffffffffffffffffff",
  "ffffffff00000000534c4f4701000400a00000000400000005000000000000009c000000e7252ede",
  "534c4f4701000400a00000000400000005000000000000009c000000e7252edeffffffff00000000",
  "1800e7ff4341c2710d0000000000000000000000000000000000000000000000ffffffff00000000",
  "0800f7ff680e4a140e00060606060606ffffffffffffffffffffffffffffffffffffffffffffffff",
  "ffffffffffffffff534c4f4701000400a000000004000000060000000000000088000000df37cb76",
  "534c4f4701000400a000000004000000060000000000000088000000df37cb76ffffffffffffffff",
  "ffdffffffffffffff7ffff7f7ffdf7ff6ffff8ffbffffff5fffffff7ff7fffffffffffffffffffff",
  "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff",
  "ffffffff00000000534c4f4701000400a000000004000000030000000000000090000000bf3fc57b",
  "534c4f4701000400a000000004000000030000000000000090000000bf3fc57bffffffff00000000",
  "0500faffaa43743a0700000000ffffff00000000000000000c00f3ff79031af70800282828282828",
  "28282828ffffffff000000001300ecff9b2efbae0900ffffffffffffffffffffffffffffffffffff",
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

  it("opens what the first release left after power cuts, and adds to it", () => {
    const options = {
      size: 640,
      eraseSize: 80,
      writeSize: 4,
      sectorSize: 160,
      programOnce: true,
      whenFull: "overwrite",
    };
    const flash = flashWith(RELEASED, options);
    const log = mounted(flash, options);
    deepEqual([readAll(log), log.startPosition, log.endPosition], [range(10, 15), 712, 1032]);
    appendRecords(log, 15, 19);
    deepEqual(readAll(mounted(flash, options)).slice(-4), range(15, 19));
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
