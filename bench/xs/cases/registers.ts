// Every register call through ModdableI2cBus, against the steps of the SDK's SMBus.
import { LITTLE_ENDIAN } from "steadyio";
import { defineRegisterMap, Eeprom24Cxx, Registers, type RegistersOptions, Tmp102 } from "steadyio/i2c";
import { ModdableI2cBus } from "steadyio/moddable";
import type { Case } from "../../case.js";
import { defineCases } from "../define.js";
import { STILL_CLOCK } from "../ends.js";
import { I2C } from "../host.js";
import { job, pattern, ROUNDS } from "../jobs.js";
import { PlainEeprom, PlainSmBus, PlainTmp102 } from "../peers/registers.js";

const GOAL = 0.9;
const MAP = defineRegisterMap({
  control: { address: 0x20, width: 16, fields: { trim: { shift: 3, width: 5, signed: true } } },
});

const openBus = (): ModdableI2cBus => new ModdableI2cBus({ io: I2C, data: 21, clock: 22 });

/** The two sides share the host's registers, so each pass starts by setting them with what this returns. */
function resetter(): () => void {
  const [host, message] = [new I2C(), pattern(257).fill(0, 0, 1)];
  return () => host.write(message);
}

/** Each loop returns the sum of what it read, and the last registers are added to that. */
function registerJob(
  name: string,
  bytesEach: number,
  ours: (registers: Registers, block: Uint8Array) => number | void,
  peer: (bus: PlainSmBus, block: Uint8Array) => number | void,
  options?: RegistersOptions,
): Case {
  const sideOf =
    <Bus>(open: () => Bus, loop: (bus: Bus, block: Uint8Array) => number | void) =>
    () => {
      const [bus, witness, block] = [open(), new PlainSmBus(), new Uint8Array(8)];
      const reset = resetter();
      return () => {
        reset();
        return (loop(bus, block) ?? 0) + witness.readWord(0x20, true) + witness.readWord(0x22, true);
      };
    };
  const open = (): Registers => new Registers(openBus().device(0x48), options);
  return job(
    name,
    bytesEach,
    sideOf(open, ours),
    sideOf(() => new PlainSmBus(), peer),
    GOAL,
  );
}

const cases = (): Case[] => [
  registerJob(
    "registers",
    10,
    (registers, block) => {
      let sum = 0;
      for (let i = 0; i < ROUNDS; i++) {
        block[1] = i;
        if (!registers.writeBytes(0x10, block)) sum += registers.readUint16(0x10) as number;
      }
      return sum;
    },
    (bus, block) => {
      let sum = 0;
      for (let i = 0; i < ROUNDS; i++) {
        block[1] = i;
        bus.writeBlock(0x10, block);
        sum += bus.readWord(0x10, true);
      }
      return sum;
    },
  ),
  registerJob(
    "register-read-8",
    2,
    (registers) => {
      let sum = 0;
      for (let i = 0; i < ROUNDS; i++)
        sum += (registers.readUint8(i & 63) as number) + (registers.readInt8(3) as number);
      return sum;
    },
    (bus) => {
      let sum = 0;
      for (let i = 0; i < ROUNDS; i++) sum += bus.readByte(i & 63) + ((bus.readByte(3) << 24) >> 24);
      return sum;
    },
  ),
  registerJob(
    "register-write-8",
    2,
    (registers) => {
      for (let i = 0; i < ROUNDS; i++) {
        registers.writeUint8(0x20, i & 255);
        registers.writeInt8(0x21, -7);
      }
    },
    (bus) => {
      for (let i = 0; i < ROUNDS; i++) {
        bus.writeByte(0x20, i & 255);
        bus.writeByte(0x21, -7);
      }
    },
  ),
  registerJob(
    "register-16",
    6,
    (registers) => {
      let sum = 0;
      for (let i = 0; i < ROUNDS; i++) {
        registers.writeUint16(0x20, i, LITTLE_ENDIAN);
        registers.writeInt16(0x22, -i);
        sum += registers.readInt16(0x21, LITTLE_ENDIAN) as number;
      }
      return sum;
    },
    (bus) => {
      let sum = 0;
      for (let i = 0; i < ROUNDS; i++) {
        bus.writeWord(0x20, i, false);
        bus.writeWord(0x22, -i, true);
        sum += (bus.readWord(0x21, false) << 16) >> 16;
      }
      return sum;
    },
  ),
  registerJob(
    "register-read-wide",
    14,
    (registers) => {
      let sum = 0;
      for (let i = 0; i < ROUNDS; i++) {
        sum += (registers.readUint24(1) as number) + (registers.readInt24(2) as number);
        sum += (registers.readUint32(3) as number) + (registers.readInt32(4) as number);
      }
      return sum;
    },
    (bus, block) => {
      const [three, four, view] = [block.subarray(0, 3), block.subarray(0, 4), new DataView(block.buffer)];
      let sum = 0;
      for (let i = 0; i < ROUNDS; i++) {
        bus.readBlock(1, three);
        sum += view.getUint32(0) >>> 8;
        bus.readBlock(2, three);
        sum += view.getInt32(0) >> 8;
        bus.readBlock(3, four);
        sum += view.getUint32(0);
        bus.readBlock(4, four);
        sum += view.getInt32(0);
      }
      return sum;
    },
  ),
  registerJob(
    "register-write-wide",
    14,
    (registers) => {
      for (let i = 0; i < ROUNDS; i++) {
        registers.writeUint32(0x1a, i);
        registers.writeInt32(0x1d, -i);
        registers.writeUint24(0x21, i);
        registers.writeInt24(0x23, -i);
      }
    },
    (bus, block) => {
      const [three, four, view] = [block.subarray(1, 4), block.subarray(0, 4), new DataView(block.buffer)];
      for (let i = 0; i < ROUNDS; i++) {
        view.setUint32(0, i);
        bus.writeBlock(0x1a, four);
        view.setInt32(0, -i);
        bus.writeBlock(0x1d, four);
        view.setUint32(0, i);
        bus.writeBlock(0x21, three);
        view.setInt32(0, -i);
        bus.writeBlock(0x23, three);
      }
    },
  ),
  registerJob(
    "register-burst",
    8,
    (registers, block) => {
      for (let i = 0; i < ROUNDS; i++) registers.readBytes(i & 63, block);
      return block[7];
    },
    (bus, block) => {
      for (let i = 0; i < ROUNDS; i++) bus.readBlock((i & 63) | 0x80, block);
      return block[7];
    },
    { autoIncrement: 0x80 },
  ),
  registerJob(
    "register-bits",
    3,
    (registers) => {
      for (let i = 0; i < ROUNDS; i++) {
        registers.updateBits(0x20, 0x3c, i & 0x3c);
        registers.waitForBits(0x20, 0x3c, i & 0x3c, STILL_CLOCK, 10);
      }
    },
    (bus) => {
      for (let i = 0; i < ROUNDS; i++) {
        bus.writeByte(0x20, (bus.readByte(0x20) & ~0x3c) | (i & 0x3c));
        const deadline = STILL_CLOCK.now() + 10;
        while ((bus.readByte(0x20) & 0x3c) !== (i & 0x3c) && STILL_CLOCK.now() < deadline)
          STILL_CLOCK.delay();
      }
    },
  ),
  registerJob(
    "register-map-get",
    2,
    (registers) => {
      let sum = 0;
      for (let i = 0; i < ROUNDS; i++) sum += registers.get(MAP.control.trim) as number;
      return sum;
    },
    (bus) => {
      let sum = 0;
      for (let i = 0; i < ROUNDS; i++) sum += (bus.readWord(0x20, true) << 24) >> 27;
      return sum;
    },
  ),
  registerJob(
    "register-map-set",
    6,
    (registers) => {
      for (let i = 0; i < ROUNDS; i++) {
        registers.set(MAP.control.trim, i & 15);
        registers.waitFor(MAP.control.trim, i & 15, STILL_CLOCK, 10);
      }
    },
    (bus) => {
      for (let i = 0; i < ROUNDS; i++) {
        bus.writeWord(0x20, (bus.readWord(0x20, true) & ~0xf8) | ((i & 15) << 3), true);
        const deadline = STILL_CLOCK.now() + 10;
        while (((bus.readWord(0x20, true) >> 3) & 31) !== (i & 15) && STILL_CLOCK.now() < deadline)
          STILL_CLOCK.delay();
      }
    },
  ),
  job(
    "tmp102",
    2,
    () => sampling(new Tmp102(openBus())),
    () => sampling(new PlainTmp102()),
    GOAL,
  ),
  job(
    "eeprom-read",
    16,
    () => {
      const [eeprom, record, reset] = [
        new Eeprom24Cxx(openBus(), STILL_CLOCK, { size: 256 }),
        new Uint8Array(16),
        resetter(),
      ];
      return () => {
        reset();
        for (let i = 0; i < ROUNDS; i++) {
          if (i % 16 === 0) eeprom.seek(0);
          eeprom.read(record);
        }
        return record;
      };
    },
    () => {
      const [eeprom, record, reset] = [new PlainEeprom(), new Uint8Array(16), resetter()];
      return () => {
        reset();
        for (let i = 0; i < ROUNDS; i++) eeprom.read(16 * (i % 16), record);
        return record;
      };
    },
    GOAL,
  ),
  job(
    "eeprom-write",
    8,
    () => {
      const eeprom = new Eeprom24Cxx(openBus(), STILL_CLOCK, { size: 256, verify: false });
      const [page, witness] = [pattern(8), new PlainSmBus()];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          if (i % 32 === 0) eeprom.seek(0);
          page[0] = i;
          eeprom.write(page);
          while (eeprom.flush());
        }
        return witness.readWord(8, true);
      };
    },
    () => {
      const [eeprom, page, witness] = [new PlainEeprom(), pattern(8), new PlainSmBus()];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          page[0] = i;
          eeprom.writePage(8 * (i % 32), page);
        }
        return witness.readWord(8, true);
      };
    },
    GOAL,
  ),
];

function sampling(sensor: { readCelsius(): unknown }): () => number {
  const reset = resetter();
  return () => {
    reset();
    let sum = 0;
    for (let i = 0; i < ROUNDS; i++) sum += sensor.readCelsius() as number;
    return sum;
  };
}

defineCases(cases);
