import { ECHO, SPI_ASK_WITNESS } from "../../src/hil/protocol.js";
import type { Board } from "../client/board.js";
import type { RemoteI2c } from "../client/remote-i2c.js";
import type { RemoteSpi } from "../client/remote-spi.js";
import { hexNumber } from "../client/text.js";
import { ask, type Check, expectBytes, lengthsUpTo, needs, pattern, Skip } from "./check.js";

const TMP102 = 0x48;
const TMP102_HIGH_LIMIT = 3;
/** A flash chip's status bits that an erase left running can change. */
const PASSING_STATUS = 0x03;

/** A chip that repeats its status gives the same whatever it is sent. A loopback, or no transfer, does not. */
async function expectWitness(board: Board, spi: RemoteSpi, length: number): Promise<void> {
  const answerTo = async (byte: number): Promise<Uint8Array> => {
    const data = new Uint8Array(length).fill(byte);
    return (await ask(board, spi.info.name, { operation: SPI_ASK_WITNESS, data })).bytes(length);
  };
  const [low, high] = [await answerTo(0x00), await answerTo(0xff)];
  const at = low.findIndex((byte, index) => index > 0 && (byte ^ high[index]) > PASSING_STATUS);
  if (at >= 0)
    throw new Error(
      `byte ${at} of ${length} came back unchanged with the flash chip selected, so the chip is missing or the driver does nothing`,
    );
}

/** The addresses that answer. It throws if the bus cannot tell a device from none. */
async function devicesOn(i2c: RemoteI2c): Promise<number[]> {
  const found = await i2c.scan();
  if (!found.length) throw new Error("no device answers");
  if (found.length > 100)
    throw new Error("nearly every address answers, so SDA is held low or the driver does nothing");
  return found;
}

/** The same for the agent's own addresses. If only some of those answer, that is proof enough, and saves a slow scan. */
async function listedDevicesOn(i2c: RemoteI2c): Promise<number[]> {
  const found = [];
  for (const address of i2c.info.addresses) if (await i2c.probe(address)) found.push(address);
  return found.length && found.length < i2c.info.addresses.length ? found : devicesOn(i2c);
}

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
    hint: "join MOSI and MISO with 1 kOhm, and wire the flash chip",
    async run(board) {
      const spi = needs(() => board.spi("spi"));
      for (const length of lengthsUpTo(spi.info.maxTransfer))
        expectBytes(await spi.transfer(pattern(length, length)), pattern(length, length));
      // A read must send 0xFF, and not what its buffer held from the transfers above.
      expectBytes(await spi.writeRead([0x00], 5), new Uint8Array(5).fill(0xff));
      for (const length of lengthsUpTo(spi.info.maxTransfer)) await expectWitness(board, spi, length);
      return `1 to ${spi.info.maxTransfer} bytes; a read sends 0xff; the flash chip overrules it`;
    },
  },
  {
    group: "i2c",
    name: "scan",
    hint: "check SDA, SCL and their pull-ups",
    async run(board) {
      const found = await devicesOn(needs(() => board.i2c()));
      return found.map((address) => hexNumber(address)).join(" ");
    },
  },
  {
    group: "i2c",
    name: "missing device",
    async run(board) {
      const i2c = needs(() => board.i2c());
      const found = await listedDevicesOn(i2c);
      for (const address of i2c.info.addresses) {
        if (found.includes(address)) continue;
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
      if (!i2c.info.addresses.includes(TMP102) || !(await listedDevicesOn(i2c)).includes(TMP102))
        throw new Skip("none at 0x48");
      const registers = [];
      for (const register of [0, 1, 2, 3]) registers.push(await i2c.writeRead(TMP102, [register], 2));
      if (new Set(registers.map(String)).size === 1)
        throw new Error("four registers at 0x48 read alike, so the driver does nothing");
      const [temperature, [high, low], , limit] = registers;
      // Other parts share the address. A TMP102's two resolution bits are always set, and its last four clear.
      if ((high & 0x60) !== 0x60 || low & 0x0f) throw new Skip("the part at 0x48 is not a TMP102");
      const other = Uint8Array.of(limit[0] ^ 0x15, 0xa0);
      await i2c.write(TMP102, [TMP102_HIGH_LIMIT, ...other]);
      try {
        expectBytes(await i2c.read(TMP102, 2), other);
      } finally {
        await i2c.write(TMP102, [TMP102_HIGH_LIMIT, ...limit]);
      }
      const raw = Buffer.from(temperature).readInt16BE();
      // The lowest bit marks the extended format.
      const celsius = (raw >> (raw & 1 ? 3 : 4)) / 16;
      if (celsius < -40 || celsius > 125) throw new Error(`${celsius} C is outside the part's range`);
      return `${celsius} C; write, read and repeated start`;
    },
  },
];
