// Runs a workload on flash that loses power, and holds the log to what it had acknowledged.
import { EndOfStream, unwrap } from "steadyio";
import { FlashLogReader, LogFull, LogMarkDamaged } from "steadyio/flash";
import { PowerCut, SimNorFlash } from "steadyio/sim";
import { deepEqual, equal, ok } from "../support/assert.js";
import { append, drain, finish, mounted, readAll, record } from "./support.js";

/** A log, and a model of it that is built only from what its calls returned. */
export class Trial {
  /** `setup` holds the options of both the flash and the log. */
  constructor(setup) {
    this.setup = setup;
    this.flash = new SimNorFlash(Object.assign({ programOnce: true }, setup));
    this.log = mounted(this.flash, setup);
    this.sectorCount = this.flash.size / setup.sectorSize;
    /** The number and the sector of each acknowledged record. */
    this.stored = [];
    this.nextNumber = 0;
    /** The record in the making, if any. */
    this.unacknowledged = -1;
    /** Records below the first number are consumed, and those below the second may be. */
    this.consumedBelow = 0;
    this.maybeConsumedBelow = 0;
  }

  get head() {
    return Math.floor((this.log.endPosition - 1) / this.setup.sectorSize);
  }

  /** Gives false if the power failed, and throws on any other error. */
  survives(result) {
    return result !== PowerCut && unwrap(result) !== PowerCut;
  }

  append() {
    const number = (this.unacknowledged = this.nextNumber++);
    let result = append(this.log, record(number));
    while (result === LogFull) {
      equal(this.setup.whenFull, "refuse");
      ok(this.consumedBelow < number, "a log that is all consumed has room");
      if (!this.consume(3)) return false;
      result = append(this.log, record(number));
    }
    if (!this.survives(result)) return false;
    this.stored.push({ number, sector: this.head });
    this.unacknowledged = -1;
    return true;
  }

  consume(count) {
    const reader = new FlashLogReader(this.log, { maxLength: 24 });
    let below = this.consumedBelow;
    for (let i = 0; i < count; i++) {
      const length = reader.next();
      if (!this.survives(length === EndOfStream ? 0 : length)) return false;
      below = length === EndOfStream ? this.nextNumber : 1 + reader.frame[0] + 256 * reader.frame[1];
    }
    if (this.unacknowledged >= 0) below = Math.min(below, this.unacknowledged);
    this.maybeConsumedBelow = Math.max(this.maybeConsumedBelow, below);
    const result = this.log.consume(reader.position);
    // A mark that a cut left with one bit cannot be finished on this flash, and the log says so.
    if (result === LogMarkDamaged && this.setup.programOnce !== false) return true;
    if (!this.survives(result)) return false;
    this.consumedBelow = below;
    return true;
  }

  /** Appends, consumes and erases ahead until the head has moved on by `sectors`, or the power fails. */
  work(sectors) {
    const goal = this.head + sectors;
    while (this.head < goal) {
      if (!this.append()) return false;
      if (this.nextNumber % 5 === 0 && !this.consume(2)) return false;
      if (this.nextNumber % 11 === 0 && !this.survives(finish(this.log))) return false;
    }
    return true;
  }

  /** Powers up, mounts anew, and checks all that the log holds. */
  restart() {
    const headBefore = this.head;
    this.flash.restorePower();
    const stepsBefore = this.flash.steps;
    this.log = mounted(this.flash, this.setup);
    equal(this.flash.steps, stepsBefore, "mounting writes nothing");
    ok(this.head <= headBefore + 1, "a cut retires one sector at most");

    const reader = new FlashLogReader(this.log);
    unwrap(reader.seek(this.log.startPosition));
    const found = drain(reader);
    if (found.length && found[found.length - 1] === this.unacknowledged)
      this.stored.push({ number: this.unacknowledged, sector: this.head });
    this.unacknowledged = -1;
    const oldest = this.head + 2 - this.sectorCount;
    const kept = [];
    this.stored.forEach((entry) => {
      if (entry.sector >= oldest) kept.push(entry.number);
      else if (this.setup.whenFull === "refuse")
        ok(entry.number < this.maybeConsumedBelow, "only consumed ones go");
    });
    deepEqual(found, kept);

    const fresh = readAll(this.log);
    deepEqual(fresh, kept.slice(kept.length - fresh.length));
    ok(!fresh.length || fresh[0] >= this.consumedBelow, "consumed records stay consumed");
    const hidden = kept.length - fresh.length;
    ok(!hidden || kept[hidden - 1] < this.maybeConsumedBelow, "no other record counts as consumed");
  }
}

/** The steps of a workload that goes round the ring twice. */
export function workloadSteps(setup) {
  const trial = new Trial(setup);
  ok(trial.work(2 * trial.sectorCount + 2));
  return trial.flash.steps;
}

/** Cuts the workload after `steps`, then each recovery after the next of `recoverySteps`, and then works on. */
export function proveCut(setup, steps, recoverySteps) {
  const trial = new Trial(Object.assign({ seed: steps }, setup));
  try {
    trial.flash.cutPowerAfter(steps);
    ok(!trial.work(2 * trial.sectorCount + 2), "the cut lies within the workload");
    trial.restart();
    recoverySteps.forEach((more) => {
      trial.flash.cutPowerAfter(more);
      while (trial.work(1));
      trial.restart();
    });
    ok(trial.work(2));
    trial.restart();
  } catch (error) {
    throw new Error("cut after " + steps + ", then " + recoverySteps.join(", ") + ": " + error.message, {
      cause: error,
    });
  }
}
