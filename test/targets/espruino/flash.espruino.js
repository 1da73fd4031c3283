// On the Linux build's real Flash module, which keeps a file.
import { WouldBlock } from "steadyio";
import { EspruinoFlash } from "steadyio/espruino";
import { FlashLog, FlashLogReader, Misaligned, OutOfBounds } from "steadyio/flash";
import { equal, equalBytes, errorKind, throws } from "../../support/assert.js";
import { bytesOf, randomBytes, seeded, textOf } from "../../support/bytes.js";
import { allocatesNothing } from "../../support/engine.js";

const PAGE = 1024;
const realRequire = global.require;
const Flash = realRequire("Flash");
const address = Flash.getFree()[0].addr + 8 * PAGE;

function erase(flash, from, length) {
  let result = flash.startErase(from, length) || flash.poll();
  while (result === WouldBlock) result = flash.poll();
  return result;
}

function blankFlash() {
  const flash = new EspruinoFlash({ address, size: 4 * PAGE });
  equal(erase(flash, 0, flash.size), undefined);
  return flash;
}

/** A flash on the real module, with some of its functions replaced. */
function faultyFlash(overrides, range = { address, size: 4 * PAGE }) {
  const { getFree, getPage, read, write, erasePage } = Flash;
  global.require = () => Object.assign({ getFree, getPage, read, write, erasePage }, overrides);
  const flash = new EspruinoFlash(range);
  delete global.require;
  return flash;
}

describe("EspruinoFlash", () => {
  it("programs and reads ranges, at its own base", () => {
    const flash = blankFlash();
    const data = randomBytes(seeded(3), 605);
    const back = new Uint8Array(601);
    equal(flash.program(1000, data, 5), 600);
    equal(flash.read(1001, back, 1, 599), 599);
    equalBytes(back.subarray(1, 600), data.subarray(6));
    equal(back[0] + back[600], 0);
    equalBytes(Flash.read(4, address + 1000), data.subarray(5, 9));
  });

  it("only clears bits when it programs twice", () => {
    const flash = blankFlash();
    flash.program(0, new Uint8Array([0x0f, 0xff, 0, 0xf0]));
    equal(flash.program(0, new Uint8Array([0x3c, 1, 0xff, 0xff])), 4);
    equalBytes(Flash.read(4, address), [0x0c, 1, 0, 0xf0]);
  });

  it("erases one page a poll, refuses other work meanwhile, and spares its neighbours", () => {
    const flash = blankFlash();
    const word = new Uint8Array(4);
    for (let page = 0; page < 4; page++) flash.program(page * PAGE, word);
    equal(flash.startErase(PAGE, 2 * PAGE), undefined);
    equal(flash.poll(), WouldBlock);
    equal(flash.read(0, word), WouldBlock);
    equal(flash.program(0, word), WouldBlock);
    equal(flash.startErase(0, PAGE), WouldBlock);
    equal(flash.poll(), undefined);
    equalBytes(
      [0, 1, 2, 3].map((page) => Flash.read(1, address + page * PAGE)[0]),
      [0, 255, 255, 0],
    );
  });

  it("refuses ranges outside it or off its alignment", () => {
    const flash = blankFlash();
    equal(flash.read(flash.size - 1, new Uint8Array(2)), OutOfBounds);
    equal(flash.program(2, new Uint8Array(4)), Misaligned);
    equal(flash.startErase(0, PAGE + 1), Misaligned);
    equal(flash.startErase(4 * PAGE, PAGE), OutOfBounds);
  });

  it("refuses an area that is not free, or not whole pages", () => {
    throws(() => new EspruinoFlash({ address: 0, size: PAGE }), "free area");
    throws(() => new EspruinoFlash({ address, size: 1 << 20 }), "free area");
    throws(() => new EspruinoFlash({ address: address + 4, size: PAGE }), "whole pages");
    throws(() => new EspruinoFlash({ address, size: PAGE + 4 }), "whole pages");
  });

  it("notices a write or erase that the host silently skipped or threw on", () => {
    blankFlash().program(0, new Uint8Array(4));
    const silent = faultyFlash({ write() {}, erasePage() {} });
    errorKind(silent.program(8, new Uint8Array(4)), "Other");
    errorKind(erase(silent, 0, 2 * PAGE), "Other");
    equal(silent.poll(), undefined);
    const loud = faultyFlash({
      write() {
        throw new Error("NRF ERROR 0x10");
      },
    });
    errorKind(loud.program(8, new Uint8Array(4)), "Other");
  });

  it("does not write to a protected sector of an STM32F4, where the write would never return", () => {
    const sector = 0x20000;
    const written = [];
    const flash = faultyFlash(
      {
        getFree: () => [{ addr: 0x08040000, length: 2 * sector }],
        getPage: (at) => ({ addr: at - (at % sector), length: sector }),
        read: (length) => new Uint8Array(length),
        write: (_bytes, at) => written.push(at),
      },
      { address: 0x08040000, size: 2 * sector },
    );
    // The range is sectors 6 and 7, of which the second is protected.
    global.peek32 = (at) => at === 0x40023c14 && 0x0f7faaed;
    equal(flash.program(0, new Uint8Array(4)), 4);
    errorKind(flash.program(sector - 4, new Uint8Array(8)), "Other");
    errorKind(flash.program(sector, new Uint8Array(4)), "Other");
    delete global.peek32;
    equal(written.join(), String(0x08040000));
  });

  it("holds a FlashLog across a remount", () => {
    const log = new FlashLog(blankFlash());
    equal(log.mount(), undefined);
    let result = log.append(bytesOf("hello"));
    while (result === WouldBlock) result = log.append(bytesOf("hello"));
    const again = new FlashLog(new EspruinoFlash({ address, size: 4 * PAGE }));
    equal(again.mount(), undefined);
    const reader = new FlashLogReader(again, { maxLength: 8 });
    equal(textOf(reader.frame, reader.next()), "hello");
  });

  allocatesNothing("erasing, programming and reading", () => {
    const flash = blankFlash();
    const buf = new Uint8Array(300);
    return () => {
      equal(erase(flash, 0, PAGE), undefined);
      equal(flash.program(0, buf), 300);
      equal(flash.read(0, buf), 300);
    };
  });
});
