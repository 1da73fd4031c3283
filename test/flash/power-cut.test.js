import assert from "node:assert/strict";
import { unwrap } from "steadyio";
import { FlashLog, LogDamaged, LogForeignData } from "steadyio/flash";
import { PowerCut, SimNorFlash } from "steadyio/sim";
import { seeded } from "../support/bytes.js";
import { proveCut, Trial, workloadSteps } from "./power-cut.js";
import { appendRecords, finish, mounted, range, readAll } from "./support.js";

// Each cut replays the workload, so the time grows with the square of the sector size.
const SETUPS = [
  {
    writeSize: 1,
    eraseSize: 160,
    sectorSize: 160,
    size: 480,
    whenFull: "overwrite",
    tearing: "ordered",
    programOnce: false,
  },
  { writeSize: 1, eraseSize: 160, sectorSize: 160, size: 480, whenFull: "refuse", tearing: "scattered" },
  { writeSize: 4, eraseSize: 80, sectorSize: 160, size: 640, whenFull: "overwrite", tearing: "scattered" },
  { writeSize: 16, eraseSize: 256, sectorSize: 256, size: 768, whenFull: "refuse", tearing: "ordered" },
  { writeSize: 3, eraseSize: 198, sectorSize: 198, size: 396, whenFull: "refuse", tearing: "scattered" },
];

describe("FlashLog under power cuts", () => {
  for (const setup of SETUPS) {
    const steps = workloadSteps(setup);
    it(`survives a cut at each of ${steps} steps, and again in recovery: ${Object.values(setup).join(" ")}`, () => {
      const random = seeded(steps);
      for (let step = 0; step < steps; step++) proveCut(setup, step, [random(120)]);
    });
  }

  it("survives a second cut at every step of a recovery", () => {
    for (const setup of [SETUPS[1], SETUPS[2]])
      for (let first = 5, steps = workloadSteps(setup); first < steps; first += 401)
        for (let second = 0; second < 120; second++) proveCut(setup, first, [second]);
  });

  it("survives a supply that fails again and again", () => {
    for (const setup of SETUPS)
      for (let seed = 0; seed < 10; seed++) {
        const random = seeded(seed);
        proveCut(
          setup,
          40 + seed,
          range(0, 30).map(() => random(100)),
        );
      }
  });

  it("survives a cut in the first label of every sector of a new log", () => {
    for (const setup of SETUPS) proveCut(setup, 9, range(0, setup.size / setup.sectorSize - 1).fill(9));
  });

  for (const start of ["startClear", "startFormat"])
    it(`keeps all records or none when ${start} is cut`, () => {
      for (const sectors of [1, 5])
        for (let step = 0, done = false; !done; step++) {
          const trial = new Trial({ ...SETUPS[2], seed: step });
          trial.work(sectors);
          const before = readAll(trial.log);
          trial.flash.cutPowerAfter(step);
          const result = trial.log[start]() || finish(trial.log);
          done = result !== PowerCut;
          trial.flash.restorePower();
          const log = mounted(trial.flash, trial.setup);
          const after = readAll(log);
          assert.deepEqual(after, done || !after.length ? [] : before);
          appendRecords(log, 1000, 1040);
          assert.deepEqual(readAll(log).slice(-5), range(1035, 1040));
        }
    });

  it("still refuses foreign data that a cut format has left", () => {
    const flash = new SimNorFlash({ storage: new Uint8Array(1024), eraseSize: 256 });
    const log = new FlashLog(flash);
    flash.cutPowerAfter(9);
    assert.equal(log.startFormat() || finish(log), PowerCut);
    flash.restorePower();
    assert.equal(log.mount(), LogForeignData);
  });
});

describe("FlashLog with a flipped bit", () => {
  for (const [state, count] of [
    ["on its first lap", 8],
    ["that has wrapped", 22],
  ])
    it(`${state} loses one sector at most, reports it, and works on`, () => {
      const setup = { ...SETUPS[0], programOnce: true, size: 640, writeSize: count === 8 ? 2 : 1 };
      const trial = new Trial(setup);
      for (let i = 0; i < count; i++) trial.append();
      trial.consume(2);
      const all = readAll(trial.log);
      let costly = 0;
      for (let bit = 0; bit < 8 * setup.size; bit++) {
        const storage = trial.flash.storage.slice();
        storage[bit >> 3] ^= 1 << (bit & 7);
        const flash = new SimNorFlash({ ...setup, storage });
        const log = mounted(flash, setup);
        const found = readAll(log);
        // A damaged length can hide a consumed mark, and so bring records of its sector back.
        const returned = (number) => found.includes(LogDamaged) && number < all[0];
        const numbers = found.filter((entry) => entry !== LogDamaged && !returned(entry));
        assert.deepEqual(
          numbers,
          all.filter((number) => numbers.includes(number)),
          `bit ${bit}`,
        );
        const lost = trial.stored.filter(({ number }) => all.includes(number) && !numbers.includes(number));
        assert.ok(
          lost.every(({ sector }) => sector % 4 === Math.floor(bit / 8 / setup.sectorSize)),
          `bit ${bit} costs another sector`,
        );
        assert.ok(!lost.length || found.includes(LogDamaged), `bit ${bit} is not reported`);
        if (lost.length) costly++;
        if (bit % 8 !== (bit >> 3) % 8) continue;
        appendRecords(log, 1000, 1020);
        unwrap(log.mount());
        assert.deepEqual(readAll(log).slice(-6), range(1014, 1020), `bit ${bit}`);
      }
      assert.ok(costly > 500);
    });
});
