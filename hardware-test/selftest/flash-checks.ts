import { UART_FLOOD } from "../../src/hil/protocol.js";
import { Board } from "../client/board.js";
import { perform } from "../client/backend.js";
import type { RemoteFlash } from "../client/remote-flash.js";
import { hexNumber } from "../client/text.js";
import {
  ask,
  type Check,
  expectBytes,
  lengthsUpTo,
  needs,
  pattern,
  plant,
  type SelfTestOptions,
  Skip,
} from "./check.js";

const PAGE_SIZE = 256;
/** What the example agent's rings hold: 89 ms at 115200 baud, where an erase takes about 45. */
const FLOOD_SIZE = 1024;
/** A prime, so that no loss of a FIFO's or a ring's size lines up with the pattern. */
const FLOOD_PERIOD = 251;
const FLOODS = 3;
/** Enough at 1200 baud. */
const FLOOD_WAIT_MS = 10000;

const erased = (length: number): Uint8Array => new Uint8Array(length).fill(0xff);

function scratchOf(
  board: Board,
  options: SelfTestOptions,
): { flash: RemoteFlash; address: number; length: number } {
  const flash = needs(() => board.flash(options.flashName));
  if (!options.flashRange) throw new Skip("no flash range was named for writing");
  return { flash, ...options.flashRange };
}

/** Programs a few bytes of an erased block, so that its next erase has something to do, and gives them. */
async function mark(flash: RemoteFlash, address: number): Promise<Uint8Array> {
  const data = pattern(Math.max(2, flash.info.writeSize));
  await flash.program(address, data);
  await flash.verify(address, data);
  return data;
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
      const { address, length: room } = options.flashRange ?? range;
      const size = Math.min(room, 2 * PAGE_SIZE);
      if (options.flashRange) {
        await flash.erase(address, room);
        await flash.program(address, pattern(size));
      }
      const content = options.flashRange ? pattern(size) : await flash.read(address, size);
      for (const length of lengthsUpTo(Math.min(size - 1, flash.info.maxTransfer))) {
        const offset = length % 2;
        const expected = content.subarray(offset, offset + length);
        await plant(
          board,
          expected.map((byte) => ~byte),
        );
        expectBytes(await flash.read(address + offset, length), expected);
      }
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
      await flash.erase(address, length);
      await flash.verify(address, erased(length));
      const marked = await mark(flash, address);
      if (length > eraseSize) await mark(flash, address + eraseSize);
      await flash.erase(address, eraseSize);
      await flash.verify(address, erased(marked.length));
      if (length === eraseSize) return "one block";
      await flash.verify(address + eraseSize, marked);
      await flash.erase(address + eraseSize, eraseSize);
      return "the range, then one block alone";
    },
  },
  {
    group: "uart",
    name: "loopback during an erase",
    hint: "join the second UART's TX and RX; its driver must keep receiving while the flash is busy",
    async run(recorded, options) {
      if (options.skip?.includes("flash")) throw new Skip("as asked");
      // A replay cannot make the flood, so a trace keeps nothing of this check.
      const board = new Board(recorded.backend.unrecorded ?? recorded.backend);
      const uart = needs(() => board.uart("uart"));
      const { flash, address } = scratchOf(board, options);
      if (board.source === "replay") throw new Skip("a replay has no agent");
      const { name: unit, eraseSize } = flash.info;
      const data = pattern(Math.min(FLOOD_PERIOD, uart.info.maxTransfer));
      let total = 0;
      await uart.discard();
      await flash.erase(address, eraseSize);
      for (let round = 0; round < FLOODS; round++) {
        const marked = await mark(flash, address);
        // A board's own flash erases when it is polled, so that is the next request after the flood.
        await perform(board.backend, { unit, op: "flash.startErase", address, length: eraseSize });
        const flood = ask(board, uart.info.name, { operation: UART_FLOOD, value: FLOOD_SIZE, data });
        const taken = (await flood.finally(() => flash.ready())).uint32();
        if (!taken) throw new Error("the UART takes no bytes");
        const sent = Uint8Array.from({ length: taken }, (_, index) => data[index % data.length]);
        expectBytes(await uart.read(taken, { timeoutMs: FLOOD_WAIT_MS }), sent);
        await flash.verify(address, erased(marked.length));
        total += taken;
      }
      return `${total} bytes at full rate over ${FLOODS} erases, none lost`;
    },
  },
];
