import type { Board } from "../client/board.js";
import type { RemoteFlash } from "../client/remote-flash.js";
import { hexNumber } from "../client/text.js";
import { type Check, expectBytes, needs, pattern, type SelfTestOptions, Skip } from "./check.js";

const PAGE_SIZE = 256;

const erased = (length: number): Uint8Array => new Uint8Array(length).fill(0xff);

function scratchOf(
  board: Board,
  options: SelfTestOptions,
): { flash: RemoteFlash; address: number; length: number } {
  const flash = needs(() => board.flash(options.flashName));
  if (!options.flashRange) throw new Skip("no flash range was named for writing");
  return { flash, ...options.flashRange };
}

/** The checks of a flash. Each that writes erases the named range first, and the last leaves it erased. */
export const FLASH_CHECKS: readonly Check[] = [
  {
    group: "flash",
    name: "identify",
    async run(board, options) {
      const flash = needs(() => board.flash(options.flashName));
      await flash.ready();
      const { id, size, eraseSize } = flash.info;
      return `${id ? `ID ${hexNumber(id, 6)}, ` : ""}${size} bytes in blocks of ${eraseSize}`;
    },
  },
  {
    group: "flash",
    name: "read",
    hint: "shorten the wires, or slow the SPI clock",
    async run(board, options) {
      const flash = needs(() => board.flash(options.flashName));
      const [range] = flash.info.ranges;
      if (!range) throw new Skip("the agent serves no range");
      const length = Math.min(range.length, 1000);
      const whole = await flash.read(range.address, length);
      expectBytes(await flash.read(range.address + 1, length - 1), whole.subarray(1));
      return "aligned and unaligned reads agree";
    },
  },
  {
    group: "flash",
    name: "program across a page end",
    async run(board, options) {
      const { flash, address, length } = scratchOf(board, options);
      const { writeSize } = flash.info;
      const window = Math.min(length, 2 * Math.max(PAGE_SIZE, 4 * writeSize));
      const data = pattern(Math.min(Math.max(6, 2 * writeSize), window));
      const offset = Math.floor((window - data.length) / 2 / writeSize) * writeSize;
      await flash.erase(address, length);
      // `program` would split at the page end, which is the board's driver's job here.
      await flash.programAtOnce(address + offset, data);
      const expected = erased(window);
      expected.set(data, offset);
      await flash.verify(address, expected);
      return "its neighbours stay erased";
    },
  },
  {
    group: "flash",
    name: "fill and verify",
    async run(board, options) {
      const { flash, address, length } = scratchOf(board, options);
      await flash.erase(address, length);
      await flash.program(address, pattern(length));
      await flash.verify(address, pattern(length));
      return `${length} bytes at ${hexNumber(address)}`;
    },
  },
  {
    group: "flash",
    name: "erase",
    async run(board, options) {
      const { flash, address, length } = scratchOf(board, options);
      const { eraseSize } = flash.info;
      const rest = await flash.read(address + eraseSize, Math.min(length - eraseSize, PAGE_SIZE));
      await flash.erase(address, eraseSize);
      await flash.verify(address + eraseSize, rest);
      await flash.erase(address, length);
      await flash.verify(address, erased(length));
      return rest.length ? "one block alone, then the range" : "one block";
    },
  },
];
