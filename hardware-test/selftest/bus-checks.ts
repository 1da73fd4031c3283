import { ECHO } from "../../src/hil/protocol.js";
import { hexNumber } from "../client/text.js";
import { type Check, expectBytes, needs, pattern, Skip } from "./check.js";

const TMP102 = 0x48;
const TMP102_HIGH_LIMIT = 3;
/** Either side of the 4-byte words and the 64- and 128-byte FIFOs of common controllers. */
const AWKWARD_LENGTHS = [1, 2, 3, 4, 5, 31, 32, 33, 63, 64, 65, 127, 128, 129, 255, 256];

const lengthsUpTo = (max: number): number[] => [...AWKWARD_LENGTHS.filter((length) => length < max), max];

/** The checks that write nothing lasting. */
export const BUS_CHECKS: readonly Check[] = [
  {
    group: "link",
    name: "echo",
    async run(board) {
      const { session } = board.backend;
      if (!session) throw new Skip("a replay has no link");
      const before = board.stats.damagedFrames;
      for (const length of lengthsUpTo(session.maxData)) {
        const data = pattern(length, length);
        expectBytes((await session.request({ operation: ECHO, data })).bytes(), data);
      }
      return `1 to ${session.maxData} bytes, ${board.stats.damagedFrames - before} damaged frames`;
    },
  },
  {
    group: "pins",
    name: "out drives in",
    hint: 'join the pins "out" and "in" with 1 kOhm',
    async run(board) {
      const [output, input] = needs(() => [board.pin("out"), board.pin("in")]);
      for (const level of [1, 0, 1, 0] as const) {
        await output.write(level);
        if ((await input.read()) !== level) throw new Error(`"in" does not follow "out" to ${level}`);
      }
      return "high and low";
    },
  },
  {
    group: "uart",
    name: "loopback",
    hint: "join the second UART's TX and RX",
    async run(board) {
      const uart = needs(() => board.uart("uart"));
      await uart.discard();
      for (const length of lengthsUpTo(256)) {
        await uart.write(pattern(length, length));
        expectBytes(await uart.read(length), pattern(length, length));
      }
      return "1 to 256 bytes, every value";
    },
  },
  {
    group: "spi",
    name: "loopback",
    hint: "join MOSI and MISO with 1 kOhm",
    async run(board) {
      const spi = needs(() => board.spi("spi"));
      for (const length of lengthsUpTo(spi.info.maxTransfer))
        expectBytes(await spi.transfer(pattern(length, length)), pattern(length, length));
      // A read must send 0xFF, and not what its buffer held from the transfers above.
      expectBytes(await spi.writeRead([0x00], 5), new Uint8Array(5).fill(0xff));
      return `1 to ${spi.info.maxTransfer} bytes; a read sends 0xff`;
    },
  },
  {
    group: "i2c",
    name: "scan",
    hint: "check SDA, SCL and their pull-ups",
    async run(board) {
      const found = await needs(() => board.i2c()).scan();
      if (!found.length) throw new Error("no device answers");
      if (found.length > 100) throw new Error("nearly every address answers, so SDA is held low");
      return found.map((address) => hexNumber(address)).join(" ");
    },
  },
  {
    group: "i2c",
    name: "missing device",
    async run(board) {
      const i2c = needs(() => board.i2c());
      for (const address of i2c.info.addresses) {
        if (await i2c.probe(address)) continue;
        const error = await i2c.read(address, 1).then(
          () => undefined,
          (reason: Error & { kind?: string }) => reason,
        );
        if (!error) throw new Error(`a read from the empty address ${hexNumber(address)} succeeded`);
        if (error.kind !== "NoAcknowledge") throw error;
        return `${hexNumber(address)} is not acknowledged`;
      }
      throw new Skip("the agent lists no empty address");
    },
  },
  {
    group: "i2c",
    name: "TMP102",
    async run(board) {
      const i2c = needs(() => board.i2c());
      if (!i2c.info.addresses.includes(TMP102) || !(await i2c.probe(TMP102))) throw new Skip("none at 0x48");
      // Other parts share the address. A TMP102's two resolution bits are always set, and its last four clear.
      const [high, low] = await i2c.writeRead(TMP102, [1], 2);
      if ((high & 0x60) !== 0x60 || low & 0x0f) throw new Skip("the part at 0x48 is not a TMP102");
      const limit = await i2c.writeRead(TMP102, [TMP102_HIGH_LIMIT], 2);
      const other = Uint8Array.of(limit[0] ^ 0x15, 0xa0);
      await i2c.write(TMP102, [TMP102_HIGH_LIMIT, ...other]);
      try {
        expectBytes(await i2c.read(TMP102, 2), other);
      } finally {
        await i2c.write(TMP102, [TMP102_HIGH_LIMIT, ...limit]);
      }
      const raw = Buffer.from(await i2c.writeRead(TMP102, [0], 2)).readInt16BE();
      // The lowest bit marks the extended format.
      const celsius = (raw >> (raw & 1 ? 3 : 4)) / 16;
      if (celsius < -40 || celsius > 125) throw new Error(`${celsius} C is outside the part's range`);
      return `${celsius} C; write, read and repeated start`;
    },
  },
];
