// The chip's driver, regions, streams, the log and the settings, each against plain code for the same job.
import { unwrap, WouldBlock } from "steadyio";
import {
  FlashLog,
  FlashLogReader,
  FlashRegion,
  FlashSettings,
  FlashStream,
  type NorFlash,
  SpiNor,
} from "steadyio/flash";
import { SpiDevice } from "steadyio/hal";
import { ModdableFlash, ModdableOutputPin, ModdableSpiBus } from "steadyio/moddable";
import type { Case } from "../../case.js";
import { defineCases } from "../define.js";
import {
  BLOCK_SIZE,
  flashCases,
  FlashPartition,
  FlashSpi,
  instantClock,
  type Loop,
  Select,
} from "../flash-host.js";
import { PlainLog, PlainNor, PlainRegion, PlainSettings } from "../peers/flash.js";

type CaseOf = ReturnType<typeof flashCases>;

const ROUNDS = 1000;
const KEYS = 16;

const openPartition = (): NorFlash => new ModdableFlash(new FlashPartition());

function openChip(): NorFlash {
  const select = new ModdableOutputPin({ io: Select, pin: 5, initialLevel: 1 });
  const flash = new SpiNor(
    new SpiDevice(new ModdableSpiBus({ io: FlashSpi, clock: 18 }), select),
    instantClock(),
  );
  unwrap(flash.open());
  return flash;
}

/** Makes a pass that does `round` over and over, with a buffer of `size` bytes whose first counts the rounds. */
function repeat(size: number, round: (buf: Uint8Array, index: number) => unknown): () => number {
  const buf = new Uint8Array(size);
  return () => {
    let sum = 0;
    for (let i = 0; i < ROUNDS; i++) {
      buf[0] = i;
      round(buf, i);
      sum += buf[0];
    }
    return sum;
  };
}

function chipCases(caseOf: CaseOf, size: number): Case[] {
  const ours =
    (method: "read" | "program"): Loop =>
    () => {
      const flash = openChip();
      return repeat(size, (buf, i) => flash[method]((i & 127) * size, buf));
    };
  const peer =
    (method: "read" | "write"): Loop =>
    () => {
      const flash = new PlainNor();
      return repeat(size, (buf, i) => flash[method](buf, (i & 127) * size));
    };
  return [
    caseOf(`spi-nor-read-${size}`, ROUNDS, size, ours("read"), peer("read")),
    caseOf(`spi-nor-program-${size}`, ROUNDS, size, ours("program"), peer("write")),
  ];
}

function regionCases(caseOf: CaseOf): Case[] {
  const openRegion = (): FlashRegion =>
    new FlashRegion(openPartition(), { address: BLOCK_SIZE, size: 8 * BLOCK_SIZE });
  const openPlain = (): PlainRegion => new PlainRegion(openPartition(), BLOCK_SIZE, 8 * BLOCK_SIZE);
  const access =
    (open: () => FlashRegion | PlainRegion): Loop =>
    () => {
      const region = open();
      return repeat(16, (buf, i) => {
        region.program(16 * i, buf);
        region.read(8 * i, buf);
      });
    };
  return [
    caseOf("flash-region", ROUNDS, 32, access(openRegion), access(openPlain)),
    caseOf(
      "flash-stream",
      ROUNDS,
      32,
      () => {
        const [writer, reader] = [new FlashStream(openPartition()), new FlashStream(openPartition())];
        return repeat(16, (buf, i) => {
          if (!i) unwrap(writer.seek(0) || reader.seek(0));
          writer.write(buf);
          reader.read(buf);
        });
      },
      () => {
        const [writer, reader] = [openPlain(), openPlain()];
        return repeat(16, (buf, i) => {
          if (!i) writer.position = reader.position = 0;
          writer.writeNext(buf);
          reader.readNext(buf);
        });
      },
    ),
  ];
}

function logCases(
  caseOf: CaseOf,
  name: string,
  size: number,
  open: () => NorFlash,
  openPlain: () => PlainLog,
): Case[] {
  const openLog = (): FlashLog => {
    const log = new FlashLog(open(), { whenFull: "overwrite" });
    unwrap(log.mount());
    return log;
  };
  const appending = (log: FlashLog): (() => number) =>
    repeat(size, (buf) => {
      while (log.append(buf) === WouldBlock);
    });
  const plainAppending = (log: PlainLog): (() => number) => repeat(size, (buf) => log.append(buf));
  return [
    caseOf(
      `${name}-append-${size}`,
      ROUNDS,
      size,
      () => appending(openLog()),
      () => plainAppending(openPlain()),
    ),
    caseOf(
      `${name}-read-${size}`,
      ROUNDS,
      size,
      () => {
        const log = openLog();
        const reader = new FlashLogReader(log);
        appending(log)();
        return () => {
          let sum = 0;
          for (reader.rewind(); typeof reader.next() === "number";) sum += reader.frame[0];
          return sum;
        };
      },
      () => {
        const log = openPlain();
        plainAppending(log)();
        return () => {
          let sum = 0;
          for (log.readAt = 0; log.next() >= 0;) sum += log.frame[0];
          return sum;
        };
      },
    ),
    // Each record is stored, read and marked as consumed before the next.
    caseOf(
      `${name}-queue-${size}`,
      ROUNDS,
      size,
      () => {
        const log = openLog();
        const reader = new FlashLogReader(log);
        return repeat(size, (buf) => {
          while (log.append(buf) === WouldBlock);
          buf[0] = reader.next() === size ? reader.frame[0] : 0;
          log.consume(reader.position);
        });
      },
      () => {
        const log = openPlain();
        return repeat(size, (buf) => {
          log.append(buf);
          buf[0] = log.next() === size ? log.frame[0] : 0;
          log.consume();
        });
      },
    ),
  ];
}

function settingsCases(caseOf: CaseOf): Case[] {
  const openSettings = (): FlashSettings => {
    const settings = new FlashSettings(openPartition());
    unwrap(settings.mount());
    return settings;
  };
  const openPlain = (): PlainSettings => new PlainSettings(new FlashPartition());
  const setting = (store: FlashSettings | PlainSettings): (() => number) =>
    repeat(8, (buf, i) => {
      while (store.set(i % KEYS, buf) === WouldBlock);
    });
  const getting = (store: FlashSettings | PlainSettings): (() => number) => {
    setting(store)();
    return repeat(8, (buf, i) => store.get(i % KEYS, buf));
  };
  const removing = (store: FlashSettings | PlainSettings): (() => number) =>
    repeat(8, (buf, i) => {
      while (store.set(i % KEYS, buf) === WouldBlock);
      while (store.remove(i % KEYS) === WouldBlock);
    });
  return [
    caseOf(
      "settings-remove",
      ROUNDS,
      8,
      () => removing(openSettings()),
      () => removing(openPlain()),
    ),
    caseOf(
      "settings-list",
      ROUNDS,
      8 * KEYS,
      () => {
        const settings = openSettings();
        setting(settings)();
        return repeat(8, (buf) => {
          for (let key = settings.nextKey(); typeof key === "number"; key = settings.nextKey(key))
            settings.get(key, buf);
        });
      },
      () => {
        const settings = openPlain();
        setting(settings)();
        return repeat(8, (buf) => {
          for (const key of settings.keys()) settings.get(key, buf);
        });
      },
    ),
    caseOf(
      "settings-set",
      ROUNDS,
      8,
      () => setting(openSettings()),
      () => setting(openPlain()),
    ),
    caseOf(
      "settings-get",
      ROUNDS,
      8,
      () => getting(openSettings()),
      () => getting(openPlain()),
    ),
  ];
}

defineCases(() => {
  const caseOf = flashCases();
  const onPartition = (): PlainLog => new PlainLog(new FlashPartition());
  return [
    ...chipCases(caseOf, 16),
    ...chipCases(caseOf, 256),
    ...regionCases(caseOf),
    ...logCases(caseOf, "log", 4, openPartition, onPartition),
    ...logCases(caseOf, "log", 32, openPartition, onPartition),
    ...logCases(caseOf, "log-on-chip", 16, openChip, () => new PlainLog(new PlainNor())),
    ...settingsCases(caseOf),
  ];
});
