// Workloads for both stores, each with a model that is built only from what the store's calls returned.
import assert from "node:assert/strict";
import { EndOfStream, isError } from "steadyio";
import {
  FlashLog,
  FlashLogReader,
  FlashSettings,
  LogDamaged,
  LogFull,
  LogMarkDamaged,
  LogOverrun,
  SettingNotFound,
  SettingsDamaged,
  VerifyFailed,
  WriteProtected,
} from "steadyio/flash";
import { PowerCut, ProgrammedTwice, SimNorFlash, SimulatedFailure } from "steadyio/sim";
import { drain, record, settled } from "./support.js";

/** Flash with faults to come, and a store that is mounted anew after each power cut. */
class Trial {
  /** The steps at which the power is still to fail. */
  cuts = [];
  /** Whether cells are bad, so that the store may report damage. Otherwise nothing may be lost at all. */
  damaging = false;
  errors = [SimulatedFailure, PowerCut];

  constructor(setup) {
    this.setup = setup;
    this.flash = new SimNorFlash(setup);
    this.sectorCount = setup.size / setup.sectorSize;
  }

  cutAt(step) {
    this.cuts = [...this.cuts, step].sort((a, b) => a - b);
    this.flash.cutPowerAfter(this.cuts[0]);
  }

  /** Allows for what the flash says of bad cells. */
  expectWear() {
    this.damaging = true;
    this.errors.push(VerifyFailed, WriteProtected, ProgrammedTwice, LogMarkDamaged);
  }

  /** Repeats a call while it would block. Gives its result, which may be one of the faults' errors or of `allowed`. */
  attempt(call, ...allowed) {
    const result = settled(call);
    if (isError(result) && ![...this.errors, ...allowed].includes(result)) throw new Error(result.message);
    if (!this.flash.powered) {
      this.cuts.shift();
      this.restart();
    }
    return result;
  }

  restart() {
    const { flash } = this;
    flash.restorePower();
    if (this.cuts.length) flash.cutPowerAfter(Math.max(0, this.cuts[0] - flash.steps));
    const steps = flash.steps;
    this.store = this.construct(flash);
    for (let tries = 0; this.mount(); tries++) assert.ok(tries < 3, "it mounts");
    assert.equal(flash.steps, steps, "mounting writes nothing");
    this.checkStored();
    this.resume();
  }

  /** A store on a copy of the flash, which has no faults to come. */
  copy() {
    return this.construct(
      new SimNorFlash({ ...this.setup, storage: this.flash.storage.slice(), tearing: "ordered" }),
    );
  }

  /** Runs the workload, which goes twice round the ring. `between` is called before each turn. */
  run(between) {
    this.restart();
    let turn = 0;
    for (; this.progress() < 2 * this.sectorCount + 2; turn++) {
      assert.ok(turn < 1000, "the store goes on");
      between?.(turn);
      this.work(turn);
      if (turn % 7 === 3) this.attempt(() => this.store.poll());
      if (turn % 23 === 15) this.restart();
    }
    this.flash.decay();
    this.restart();
    this.turns = turn;
    return this;
  }
}

export class LogTrial extends Trial {
  /** Each record that was acknowledged, with its sector, and each whose append failed. */
  acknowledged = new Map();
  unsure = new Set();
  nextNumber = 0;
  /** Records below these numbers were consumed or cleared, or may have been. */
  consumedBelow = 0;
  maybeConsumedBelow = 0;
  maybeClearedBelow = 0;
  /** The reader that follows the log: its position, its last record, and whether it has reported a loss since. */
  position = 0;
  lastRead = -1;
  warned = false;
  sectors = new Set();

  construct(flash) {
    return new FlashLog(flash, this.setup);
  }

  mount() {
    return this.attempt(() => this.store.mount());
  }

  resume() {
    this.reader = new FlashLogReader(this.store, { maxLength: 24 });
    // Position 0 names no record, so it cannot tell what was overwritten before the restart.
    if (!this.position) this.warned = true;
    while (this.attempt(() => this.reader.seek(this.position)));
  }

  progress() {
    return this.sectors.size;
  }

  headOf(log) {
    return Math.floor((log.endPosition - 1) / this.setup.sectorSize);
  }

  work(turn) {
    const number = this.nextNumber++;
    this.unsure.add(number);
    const result = this.attempt(() => this.store.append(record(number)), LogFull);
    if (result === LogFull) {
      assert.equal(this.setup.whenFull, "refuse");
      this.unsure.delete(number);
      this.readAndConsume(6);
    } else if (!isError(result)) {
      const sector = this.headOf(this.store);
      this.acknowledged.set(number, sector);
      // A weak sector that was taken for erased now loses this record.
      if (!this.sectors.has(sector)) this.flash.decay();
      this.sectors.add(sector);
    }
    if (turn % 5 === 4) this.readAndConsume(2);
    if (turn === 26) {
      this.maybeClearedBelow = this.maybeConsumedBelow = this.nextNumber;
      if (!this.store.startClear() && !this.attempt(() => this.store.poll()))
        this.consumedBelow = this.nextNumber;
    }
  }

  readAndConsume(count) {
    for (let i = 0; i < count; i++) {
      const length = this.attempt(() => this.reader.next(), EndOfStream, LogOverrun, LogDamaged);
      if (length === LogDamaged) assert.ok(this.damaging, "a passing fault is taken for damage");
      if (length === LogOverrun || length === LogDamaged) this.warned = true;
      else if (!isError(length)) this.noteRead(this.reader.frame.subarray(0, length));
      this.position = this.reader.position;
    }
    const below = this.warned ? this.nextNumber : this.lastRead + 1;
    this.maybeConsumedBelow = Math.max(this.maybeConsumedBelow, below);
    const error = this.attempt(() => this.store.consume(this.position), LogMarkDamaged);
    if (!error && !this.damaging) this.consumedBelow = Math.max(this.consumedBelow, this.lastRead + 1);
  }

  noteRead(bytes) {
    const number = bytes[0] | (bytes[1] << 8);
    assert.ok(
      Buffer.compare(bytes, record(number)) === 0 && number > this.lastRead,
      `record ${number} is right`,
    );
    for (let missed = this.lastRead + 1; missed < number; missed++)
      assert.ok(this.warned || !this.acknowledged.has(missed), `record ${missed} is skipped unreported`);
    this.lastRead = number;
    this.warned = false;
  }

  checkStored() {
    const log = this.copy();
    assert.equal(log.mount(), undefined);
    const reader = new FlashLogReader(log);
    const fresh = drain(reader);
    assert.equal(reader.seek(log.startPosition), undefined);
    const found = drain(reader);
    const numbers = found.filter((entry) => entry !== LogDamaged);
    assert.ok(this.damaging || numbers.length === found.length, "a passing fault is taken for damage");
    assert.ok(
      numbers.every((number, at) => this.unsure.has(number) && !(number <= numbers[at - 1])),
      "records are in order",
    );
    const oldest = this.headOf(log) + 2 - this.sectorCount;
    for (const [number, sector] of this.acknowledged) {
      if (number < this.maybeClearedBelow && !numbers.some((other) => other <= number)) continue;
      const wanted =
        number >= this.maybeConsumedBelow && (sector >= oldest || this.setup.whenFull === "refuse");
      if (sector >= oldest)
        assert.ok(found.includes(number) || found.includes(LogDamaged), `${number} is lost`);
      if (wanted) assert.ok(fresh.includes(number) || fresh.includes(LogDamaged), `${number} is hidden`);
      if (number < this.consumedBelow)
        assert.ok(this.damaging || !fresh.includes(number), `${number} returns`);
    }
  }
}

const KEYS = [0, 7, 0xff00];

export class SettingsTrial extends Trial {
  /** For each key, the numbers of the values that it may have on the flash. -1 stands for none. */
  possible = new Map(KEYS.map((key) => [key, [-1]]));
  value = new Uint8Array(24);
  stored = 0;

  construct(flash) {
    return new FlashSettings(flash, { sectorSize: this.setup.sectorSize, capacity: 64, maxLength: 24 });
  }

  mount() {
    this.mounted = this.attempt(() => this.store.mount(), SettingsDamaged);
    return this.mounted !== SettingsDamaged && this.mounted;
  }

  resume() {
    if (this.mounted === SettingsDamaged) assert.ok(this.damaging, "a passing fault is taken for damage");
    else this.check(this.store);
    for (const key of KEYS) this.possible.set(key, [this.numberOf(this.store, key)]);
  }

  progress() {
    return this.stored / 3;
  }

  valueOf(number) {
    return record(number).subarray(0, 8);
  }

  numberOf(store, key) {
    const length = store.get(key, this.value);
    if (length === SettingNotFound) return -1;
    const number = this.value[0] | (this.value[1] << 8);
    assert.ok(
      Buffer.compare(this.value.subarray(0, length), this.valueOf(number)) === 0,
      `key ${key} is right`,
    );
    return number;
  }

  work(turn) {
    const key = KEYS[((turn * turn) % 5) % 3];
    // A set of the value that the key has already must still undo one that failed.
    const number = turn % 9 === 8 ? -1 : turn % 4 === 2 ? this.possible.get(key)[0] : turn;
    this.possible.get(key).push(number);
    const change = () => (number < 0 ? this.store.remove(key) : this.store.set(key, this.valueOf(number)));
    if (isError(this.attempt(change))) return;
    this.possible.set(key, [number]);
    this.stored++;
    this.flash.decay();
    this.check(this.store);
    this.checkStored();
  }

  check(store) {
    for (const [key, numbers] of this.possible)
      assert.ok(numbers.includes(this.numberOf(store, key)), `key ${key} has its old value or its new one`);
  }

  checkStored() {
    const store = this.copy();
    const error = store.mount();
    if (error === SettingsDamaged) return assert.ok(this.damaging, "a passing fault is taken for damage");
    assert.equal(error, undefined);
    this.check(store);
  }
}
