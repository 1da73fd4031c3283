// The C kernels of src/flash, against the portable ones and the script behind each front, and with insane arguments.
import * as native from "#kernels";
import { Crc, CRC32 } from "steadyio/codec";
import { FlashLog, FlashLogReader, FlashRegion, FlashSettings, FlashStream } from "steadyio/flash";
import { SimNorFlash } from "steadyio/sim";
import * as portable from "../../kernels/portable/storage.js";
import { openRig } from "../flash/support.js";
import { equal } from "../support/assert.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { attempt, pick, shown, WRONG } from "./arguments.js";

const crc = new Crc(CRC32);
const SIZES = [0, 1, 2, 7, 255, 256, 4096, 2 ** 31 - 1, 2 ** 32, -1];

function someWindow(random) {
  const writeSize = pick(random, [1, 2, 3, 8]);
  const buffer = new Uint8Array(80).fill(0xff);
  const start = random(4);
  const store = { writeSize, crc, scratch: buffer.subarray(start + 2 * writeSize) };
  portable.stageRecord(store, randomBytes(random, 40), 0, random(41));
  buffer[start] = pick(random, [0xff, 0xfe, 0]);
  buffer[start + writeSize] = pick(random, [0, 0, 0xfc, 0xfe, 0xff]);
  if (!random(4)) buffer[random(40)] ^= 1 << random(8);
  return { start, end: start + random(77), buffer, writeSize, crc, last: -1, markZeros: 0 };
}

const ARGUMENTS = {
  stageRecord: (random) => [
    { writeSize: pick(random, [1, 3, 4, 16]), crc, scratch: new Uint8Array(48) },
    randomBytes(random, 70),
    random(4),
    random(70),
  ],
  takeRecord: (random) => [someWindow(random), random(4) ? new Uint8Array(random(50)) : undefined],
  findEntry: (random) => [
    { used: random(33), entries: randomBytes(random, 32).map((byte, at) => (at % 2 ? 0 : byte % 7)) },
    random(8),
  ],
};

/** Puts a wrong value in one of an object's fields, or in one of those of its parts. */
function spoil(object, random, depth = 2) {
  const key = pick(random, Object.keys(object));
  const part = object[key];
  if (
    depth &&
    part &&
    typeof part === "object" &&
    !ArrayBuffer.isView(part) &&
    part !== crc &&
    !Object.isFrozen(part) &&
    random(3)
  )
    spoil(part, random, depth - 1);
  else object[key] = pick(random, random(2) ? WRONG : SIZES);
}

describe("the storage kernels", () => {
  for (const [name, argumentsOf] of Object.entries(ARGUMENTS)) {
    it(`${name} agrees with the portable one`, () => {
      for (let seed = 0; seed < 400; seed++) {
        const outcome = (kernels) => {
          const args = argumentsOf(seeded(seed));
          return shown([attempt(() => kernels[name](...args)), { ...args[0], crc: 0 }, args[1]]);
        };
        equal(outcome(native), outcome(portable), `seed ${seed}`);
      }
    });

    it(`${name} stays within its buffers, whatever it is given`, () => {
      for (let seed = 0, random = seeded(1); seed < 300; seed++) {
        const args = argumentsOf(random);
        if (random(2)) spoil(args[0], random);
        else args[random(args.length)] = pick(random, WRONG);
        attempt(() => native[name](...args.slice(0, 1 + random(8))));
      }
    });
  }
});

const small = (random) =>
  new SimNorFlash({ size: 1024, eraseSize: 256, writeSize: pick(random, [1, 4]), verify: !random(2) });
const range = (random, most) => [randomBytes(random, most), random(3), random(most)].slice(0, 1 + random(5));

/** For each front: what makes an object and the flash under it, with a step that calls it through `call`. */
const FRONTS = {
  "spiNorReadFront and spiNorProgramFront"(random) {
    const jedecId = pick(random, [0xef4014, 0x20ba14, 0x010214]);
    const programMs = pick(random, [0, 0.67, 3]);
    const { flash, chip, bus } = openRig(
      { size: 0x1000, jedecId, programMs, refusesSilently: !random(2) },
      { verify: !random(3) },
    );
    return {
      subject: flash,
      state: () => [chip.storage.subarray(0, 800), chip.programs],
      step(call) {
        chip.status = random(6) ? 0 : 0x1c;
        if (!random(40)) bus.close();
        const args = [random(12) ? random(500) : 0xff0, ...range(random, pick(random, [20, 300]))];
        return [call(flash, pick(random, ["read", "program"]), args), args];
      },
    };
  },
  "flashRegionReadFront and flashRegionProgramFront"(random) {
    const flash = small(random);
    const region = new FlashRegion(flash, { address: 256, size: 256 });
    return {
      subject: region,
      state: () => flash.storage,
      step(call) {
        const args = [random(270), ...range(random, 12)];
        return [call(region, pick(random, ["read", "program"]), args), args];
      },
    };
  },
  "flashStreamReadFront and flashStreamWriteFront"(random) {
    const flash = small(random);
    const stream = new FlashStream(flash, { autoErase: !random(2) });
    return {
      subject: stream,
      state: () => [flash.storage, stream.position, flash.eraseCounts.join()],
      step(call) {
        if (!random(8)) stream.seek(random(1030));
        if (!random(12)) flash.startErase(768, 256);
        const args = range(random, pick(random, [9, 300]));
        return [call(stream, pick(random, ["read", "write", "write"]), args), args];
      },
    };
  },
  "logTailWriteFront and flashLogReaderNextFront"(random) {
    const flash = small(random);
    const log = new FlashLog(flash, { whenFull: "overwrite" });
    const reader = new FlashLogReader(log, { maxLength: 36 });
    const { tail } = log.ring;
    log.mount();
    return {
      subject: pick(random, [tail, reader]),
      state: () => [flash.storage, log.endPosition, reader.position],
      step(call) {
        if (!random(12)) flash.stickBits(random(flash.size), 1 << random(8), random(2));
        const buf = randomBytes(random, 40);
        if (random(2)) return [call(reader, "next", []), log.consume(reader.position)];
        return tail.admits < 40 ? log.append(buf) : call(tail, "write", [buf, 0, random(41)]);
      },
    };
  },
  "flashSettingsGetFront and flashSettingsNextKeyFront"(random) {
    const settings = new FlashSettings(small(random), { capacity: 40 });
    if (random(8)) settings.mount();
    return {
      subject: settings,
      state: () => 0,
      step(call) {
        settings.set(random(4), randomBytes(random, random(8)));
        const args = [random(5), ...range(random, 10)];
        return [call(settings, pick(random, ["get", "nextKey"]), args), args];
      },
    };
  },
};

describe("the storage fronts", () => {
  for (const [name, make] of Object.entries(FRONTS)) {
    it(`${name} do what the script does`, () => {
      for (let seed = 0; seed < 12; seed++) {
        const history = (choose) => {
          const { state, step } = make(seeded(seed));
          const call = (object, method, args) => attempt(() => choose(object[method]).apply(object, args));
          return shown([Array.from({ length: 30 }, () => step(call)), state()]);
        };
        equal(
          history((front) => front),
          history((front) => front.general),
          `seed ${seed}`,
        );
      }
    });

    it(`${name} stay within their buffers, whatever they are given`, () => {
      for (let seed = 0, random = seeded(2); seed < 25; seed++) {
        const { subject, step } = make(random);
        let steps = 0;
        const call = (object, method, args) => {
          const front = object[method];
          const general = front.general;
          // The script may loop on a spoilt object, and is not on trial.
          if (++steps > 6) {
            front.general = () => 0;
            if (random(2)) args[random(args.length + 1)] = pick(random, WRONG);
            else if (random(4)) spoil(subject, random, 1);
            else object = pick(random, WRONG);
          }
          attempt(() => front.apply(object, args));
          front.general = general;
        };
        for (let calls = 0; calls < 30 && steps < 9; calls++) attempt(() => step(call));
      }
    });
  }
});
