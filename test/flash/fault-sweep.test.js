// Each fault at each operation of a workload, and seeded pairs. STEADYIO_SWEEP=deep tries every variant on every setup.
import { WriteProtected } from "steadyio/flash";
import { seeded } from "../support/bytes.js";
import { LogTrial, SettingsTrial } from "./fault-trials.js";
import { range } from "./support.js";

const DEEP = process.env.STEADYIO_SWEEP === "deep";
const PAIRS = DEEP ? 5000 : 250;

const shape = (writeSize, sectorSize, count, rest) => ({
  writeSize,
  eraseSize: sectorSize,
  sectorSize,
  size: count * sectorSize,
  ...rest,
});
const STORES = [
  [LogTrial, shape(1, 160, 3, { whenFull: "refuse" })],
  [SettingsTrial, shape(1, 192, 2)],
  ...(DEEP
    ? [
        [LogTrial, shape(4, 176, 4, { whenFull: "overwrite", programOnce: true, eraseSize: 88 })],
        [LogTrial, shape(3, 198, 2, { whenFull: "refuse", programOnce: true })],
        [LogTrial, shape(32, 512, 3, { whenFull: "overwrite", programOnce: true })],
        [SettingsTrial, shape(8, 256, 3, { programOnce: true })],
      ]
    : []),
];

/** Makes a sector refuse its programs or its erases. */
function refuse(trial, sector, method) {
  const { flash, setup } = trial;
  const original = flash[method].bind(flash);
  flash[method] = (address, ...rest) =>
    Math.floor(address / setup.sectorSize) === sector ? WriteProtected : original(address, ...rest);
}

/** For each fault: how many places a clean run has for it, its variants, the flash's options, and how to arm it. */
const FAULTS = {
  "a power cut": {
    places: ({ flash }) => flash.steps,
    variants: ["ordered", "scattered", "weak"],
    options: (tearing) => ({ tearing }),
    arm: (trial, step) => trial.cutAt(step),
  },
  "a wrong read": {
    places: ({ flash }) => flash.reads,
    variants: ["ones", "zeros", "noise", "bit", "stale"],
    arm: (trial, read, kind) => trial.flash.misreadAfter(read, kind),
  },
  "a failed call": {
    places: ({ flash }) => flash.calls,
    variants: ["none", "partial", "whole"],
    options: () => ({ tearing: "weak" }),
    arm: (trial, call, effect) => trial.flash.failAfter(call, effect),
  },
  "a stuck bit": {
    places: ({ flash }) => flash.size,
    variants: range(0, 8).map((bits) => ({ level: bits & 1, verify: !!(bits & 2), late: !!(bits & 4) })),
    options: ({ verify }) => ({ verify }),
    arm(trial, address, { level, late }) {
      const stick = () => trial.flash.stickBits(address, 1 << (trial.setup.seed % 8), level);
      trial.expectWear();
      if (late) trial.hooks.set(1 + (trial.setup.seed % 17), stick);
      else stick();
    },
    spends: true,
  },
  "a sector that refuses": {
    places: ({ sectorCount }) => 20 * sectorCount,
    variants: ["program", "startErase"],
    arm(trial, place, method) {
      trial.expectWear();
      trial.hooks.set(place % 20, () => refuse(trial, Math.floor(place / 20), method));
    },
    spends: true,
  },
};

function prove(Trial, setup, seed, faults) {
  // A fault that can spend a sector needs one more.
  const spent = faults.filter(([name]) => FAULTS[name].spends).length;
  const size = Math.max(setup.size, (2 + spent) * setup.sectorSize);
  const options = faults.map(([name, , variant]) => FAULTS[name].options?.(variant));
  const trial = new Trial(Object.assign({ ...setup, size, seed }, ...options));
  trial.hooks = new Map();
  try {
    for (const [name, place, variant] of faults) FAULTS[name].arm(trial, place, variant);
    trial.run((turn) => trial.hooks.get(turn)?.());
  } catch (error) {
    throw new Error(`seed ${seed}, ${JSON.stringify(faults)}: ${error.message}`, { cause: error });
  }
}

for (const [Trial, setup] of STORES)
  describe(`${Trial.name}: ${Object.values(setup).join(" ")}`, function () {
    this.timeout(DEEP ? 0 : 60000);
    const clean = new Trial(setup).run();
    const names = Object.keys(FAULTS);

    for (const [name, { places, variants }] of Object.entries(FAULTS))
      it(`keeps its promise with ${name} at each of ${places(clean)} places`, () => {
        const random = seeded(1);
        for (let place = 0; place < places(clean); place++)
          for (const variant of DEEP ? variants : [variants[random(variants.length)]])
            prove(Trial, setup, random(1e6), [[name, place, variant]]);
      });

    it(`keeps it with ${PAIRS} pairs of faults, of which one at most is lasting`, () => {
      for (let seed = 0; seed < PAIRS; seed++) {
        const random = seeded(seed);
        const when = random(1e6) / 1e6;
        // Most harm is done by a fault in the recovery from another.
        const later = random(4) ? when + random(2) * (random(1e6) / 3e7) : random(1e6) / 1e6;
        const fault = (name, share) => {
          const { places, variants } = FAULTS[name];
          return [
            name,
            Math.floor(places(clean) * share) + (share === when ? 0 : 1),
            variants[random(variants.length)],
          ];
        };
        prove(Trial, setup, seed, [fault(names[random(5)], when), fault(names[random(3)], later + 1e-9)]);
      }
    });
  });
