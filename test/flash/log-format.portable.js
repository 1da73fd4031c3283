// Logs in the field depend on these bytes. They never change: a new format gets a new version, and a new image.
import { EndOfStream, unwrap } from "steadyio";
import { Crc, CRC32 } from "steadyio/codec";
import { FlashLog, FlashLogReader, LogNewerFormat } from "steadyio/flash";
import { SimNorFlash } from "steadyio/sim";
import { deepEqual, equal, equalBytes } from "../support/assert.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { append, mounted } from "./support.js";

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
const TEXTS = ["first", "", "third record", "fourth", "fifth"];
const OPTIONS = { sectorSize: 128 };
const AFTER_FOURTH = 128 + 68 + 18;

function flashWith(hex) {
  const flash = new SimNorFlash({ size: 384, eraseSize: 128, writeSize: 2 });
  for (let i = 0; i < hex.length / 2; i++) flash.storage[i] = parseInt(hex.substr(2 * i, 2), 16);
  return flash;
}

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
    const log = mounted(flashWith(VERSION_1), OPTIONS);
    deepEqual(textsFrom(log, log.startPosition), TEXTS);
    deepEqual(textsFrom(log, 0), ["fifth"]);
    deepEqual(textsFrom(log, AFTER_FOURTH), ["fifth"]);
  });

  it("writes the image of version 1", () => {
    const flash = flashWith("");
    const log = mounted(flash, OPTIONS);
    TEXTS.forEach((text) => unwrap(append(log, bytesOf(text))));
    unwrap(log.consume(AFTER_FOURTH));
    equalBytes(flash.storage, flashWith(VERSION_1).storage);
  });

  it("refuses a log in which any sector has a newer version, and leaves it alone", () => {
    const flash = flashWith(VERSION_1);
    flash.storage[4 + 4] = 3;
    new DataView(flash.storage.buffer).setUint32(
      4 + 28,
      new Crc(CRC32).update(flash.storage, 4, 28).value,
      true,
    );
    const log = new FlashLog(flash, OPTIONS);
    equal(log.mount(), LogNewerFormat);
    equal(log.append(bytesOf("x")).kind, "NotConnected");
    equal(flash.steps, 0);
  });
});
