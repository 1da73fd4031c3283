// SPI, pins, a partition and the clock, against the SDK's classes used directly.
import { SpiDevice } from "steadyio/hal";
import {
  ModdableClock,
  ModdableFlash,
  ModdableInputPin,
  ModdableOutputPin,
  ModdableSpiBus,
} from "steadyio/moddable";
import Time from "time";
import type { Case, Results, Side } from "../../case.js";
import { defineCases } from "../define.js";
import { Digital, Partition, SPI } from "../peripherals.js";

const ROUNDS = 2000;

/** Sets up one side, and gives a pass, which returns the sum of what it read. */
type Loop = () => () => number;

function caseOf(name: string, bytesEach: number, ours: Loop, peer: Loop): Case {
  const sideOf =
    (loop: Loop): Side =>
    (results: Results) => {
      const pass = loop();
      return () => {
        const sum = pass();
        results.count += ROUNDS;
        results.inspect?.(sum);
      };
    };
  return { name, bytes: ROUNDS * bytesEach, ours: sideOf(ours), peer: sideOf(peer) };
}

const openBus = (): ModdableSpiBus => new ModdableSpiBus({ io: SPI, clock: 18 });
const openOutput = (): ModdableOutputPin => new ModdableOutputPin({ io: Digital, pin: 5 });
const openDevice = (): SpiDevice => new SpiDevice(openBus(), openOutput());

/** Sets a sensor's register, and reads a word back. */
const spiRegister = (): Case =>
  caseOf(
    "spi-register",
    5,
    () => {
      const [device, command, word] = [openDevice(), new Uint8Array(2), new Uint8Array(2)];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          command[0] = i;
          device.write(command);
          device.writeRead(command, 1, word);
          sum += word[0];
        }
        return sum;
      };
    },
    () => {
      const [spi, select, command, exchange] = [
        new SPI(),
        new Digital(),
        new Uint8Array(2),
        new Uint8Array(3),
      ];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          command[0] = i;
          select.write(0);
          spi.write(command);
          select.write(1);
          exchange[0] = i;
          select.write(0);
          spi.transfer(exchange);
          select.write(1);
          sum += exchange[1];
        }
        return sum;
      };
    },
  );

/** Sends a command with a page, and exchanges a block. */
const spiPage = (): Case =>
  caseOf(
    "spi-page",
    4 + 256 + 32,
    () => {
      const [device, command, page, block] = [
        openDevice(),
        new Uint8Array(4),
        new Uint8Array(256),
        new Uint8Array(32),
      ];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          page[255] = i;
          device.writeWrite(command, 4, page);
          device.transfer(block);
          sum += block[0];
        }
        return sum;
      };
    },
    () => {
      const [spi, select] = [new SPI(), new Digital()];
      const [command, page, block] = [new Uint8Array(4), new Uint8Array(256), new Uint8Array(32)];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          page[255] = i;
          select.write(0);
          spi.write(command);
          spi.write(page);
          select.write(1);
          select.write(0);
          spi.transfer(block);
          select.write(1);
          sum += block[0];
        }
        return sum;
      };
    },
  );

/** Writes, reads and exchanges ranges of one buffer, with no chip select. */
const spiRanges = (): Case =>
  caseOf(
    "spi-ranges",
    3 * 24,
    () => {
      const [bus, buf] = [openBus(), new Uint8Array(96)];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          const length = 17 + (i & 15);
          buf[length - 1] = i;
          bus.write(buf, 0, length);
          bus.read(buf, 32, length);
          bus.transfer(buf, 64, length);
          sum += buf[32];
        }
        return sum;
      };
    },
    () => {
      const [spi, buf] = [new SPI(), new Uint8Array(96)];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          const length = 17 + (i & 15);
          buf[length - 1] = i;
          spi.write(buf.subarray(0, length));
          spi.transfer(buf.subarray(32, 32 + length));
          spi.transfer(buf.subarray(64, 64 + length));
          sum += buf[32];
        }
        return sum;
      };
    },
  );

/** The same loop serves both sides: it drives a pin and reads it back. */
function togglePin(output: { write(level: 0 | 1): unknown }, input: { read(): unknown }): () => number {
  return () => {
    let sum = 0;
    for (let i = 0; i < ROUNDS; i++) {
      output.write((i & 1) as 0 | 1);
      if (input.read() === 1) sum++;
    }
    return sum;
  };
}

const pins = (): Case =>
  caseOf(
    "pins",
    1,
    () => togglePin(openOutput(), new ModdableInputPin({ io: Digital, pin: 4 })),
    () => togglePin(new Digital(), new Digital()),
  );

/** Stores records of differing lengths from one buffer, and reads each back. */
const partitionRanges = (): Case =>
  caseOf(
    "partition-ranges",
    2 * 24,
    () => {
      const [flash, buf] = [new ModdableFlash(new Partition()), new Uint8Array(64)];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          const length = 17 + (i & 15);
          buf[0] = i;
          flash.program(i, buf, 0, length);
          flash.read(i, buf, 32, length);
          sum += buf[32];
        }
        return sum;
      };
    },
    () => {
      const [partition, buf] = [new Partition(), new Uint8Array(64)];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          const length = 17 + (i & 15);
          buf[0] = i;
          partition.write(buf.subarray(0, length), i);
          partition.read(buf.subarray(32, 32 + length), i);
          sum += buf[32];
        }
        return sum;
      };
    },
  );

/** The same with a record that fills its buffer, which plain code hands straight to the host. */
const partitionWhole = (): Case =>
  caseOf(
    "partition-whole",
    2 * 24,
    () => {
      const [flash, record, copy] = [
        new ModdableFlash(new Partition()),
        new Uint8Array(24),
        new Uint8Array(24),
      ];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          record[0] = i;
          if (flash.program(i, record) === 24 && flash.read(i, copy) === 24) sum += copy[0];
        }
        return sum;
      };
    },
    () => {
      const [partition, record, copy] = [new Partition(), new Uint8Array(24), new Uint8Array(24)];
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          record[0] = i;
          try {
            partition.write(record, i);
            partition.read(copy, i);
            sum += copy[0];
          } catch {
            // The record is passed over, as on the other side.
          }
        }
        return sum;
      };
    },
  );

/** Takes the time since the last record, across a wrap of the ticks. */
const clock = (): Case =>
  caseOf(
    "clock",
    1,
    () => {
      const time = new ModdableClock();
      return () => {
        let sum = 0;
        for (let i = 0, last = time.now(); i < ROUNDS; i++) {
          const now = time.now();
          sum += now - last;
          last = now;
        }
        return sum;
      };
    },
    () => () => {
      let sum = 0;
      for (let i = 0, last = Time.ticks; i < ROUNDS; i++) {
        const now = Time.ticks;
        sum += (now - last) >>> 0;
        last = now;
      }
      return sum;
    },
  );

defineCases(() =>
  [spiRegister, spiPage, spiRanges, pins, partitionRanges, partitionWhole, clock].map((make) => make()),
);
