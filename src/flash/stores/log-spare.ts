import type { IoError } from "../../io/errors/error.js";
import { WouldBlock } from "../../io/errors/stream-errors.js";
import { VerifyFailed } from "../errors.js";
import { LogForeignData } from "./log-errors.js";
import { BLANK, type LogStore, SPARE_MARK, WRITTEN } from "./log-store.js";

/** The most that one step reads: under 1 ms at 10 MHz. */
const CHECK_STEP = 1024;

const UNKNOWN = 0;
const DIRTY = 1;
const CHECKING = 2;
const READY = 3;

/**
 * Makes the sector after a log's newest one blank, in short steps. The newest one's spare mark records that this
 * was done: a half-erased sector can read as blank, and erasing at every start would wear it.
 */
export class LogSpare {
  private readonly store: LogStore;
  private sequence: number = 0;
  private hasPredecessor: boolean = false;
  private state: number = UNKNOWN;
  /** Whether whatever the sector holds is the log's to erase. */
  private owned: boolean = false;
  private erased: boolean = false;
  private checked: number = 0;
  private zeros: number = BLANK;

  constructor(store: LogStore) {
    this.store = store;
  }

  /** Turns to another sector, or forgets what was known of this one. */
  moveTo(sequence: number, hasPredecessor: boolean): void {
    this.sequence = sequence;
    this.hasPredecessor = hasPredecessor;
    this.state = UNKNOWN;
  }

  /** Has the sector erased, whatever it holds. */
  condemn(): void {
    this.state = DIRTY;
  }

  /** Reads all of a sector that the log has never used, and refuses what it finds there. It writes nothing. */
  inspect(): undefined | IoError {
    const zeros = this.store.readZeros(this.store.addressOf(this.sequence), this.store.sectorSize);
    if (typeof zeros !== "number") return zeros;
    if (zeros === BLANK) this.state = READY;
    return zeros === WRITTEN ? LogForeignData : undefined;
  }

  /** Takes one step, on idle flash. Gives `WouldBlock` until the sector is ready. */
  prepare(): undefined | IoError {
    let error = this.state === UNKNOWN ? this.assess() : undefined;
    if (!error && this.state === CHECKING) error = this.check();
    if (!error && this.state === DIRTY) error = this.erase();
    return error || (this.state === READY ? undefined : WouldBlock);
  }

  private assess(): undefined | IoError {
    const mark = this.readMark();
    if (typeof mark !== "number") return mark;
    const usedBefore = this.sequence >= this.store.sectorCount;
    this.owned = usedBefore || mark !== BLANK;
    if (usedBefore && mark === BLANK) this.state = DIRTY;
    else this.beginCheck(false);
    return undefined;
  }

  private erase(): undefined | IoError {
    const store = this.store;
    const error = store.flash.startErase(store.addressOf(this.sequence), store.sectorSize);
    if (!error) this.beginCheck(true);
    return error;
  }

  private beginCheck(erased: boolean): void {
    this.state = CHECKING;
    this.erased = erased;
    this.checked = 0;
    this.zeros = BLANK;
  }

  private check(): undefined | IoError {
    const store = this.store;
    const count = Math.min(CHECK_STEP, store.sectorSize - this.checked);
    const zeros = store.readZeros(store.addressOf(this.sequence) + this.checked, count);
    if (typeof zeros !== "number") return zeros;
    this.checked += count;
    this.zeros += zeros;
    if (this.zeros < WRITTEN && this.checked < store.sectorSize) return undefined;
    // A bit that even an erase leaves at 0 costs one record at most, and must not stop the log.
    const blank = this.erased ? this.zeros < WRITTEN : this.zeros === BLANK;
    if (!blank && this.erased) {
      this.state = DIRTY;
      return VerifyFailed;
    }
    this.state = UNKNOWN;
    if (this.zeros >= WRITTEN && !this.owned) return LogForeignData;
    const error = this.claim();
    if (!error) this.state = blank ? READY : DIRTY;
    return error;
  }

  private readMark(): number | IoError {
    return this.hasPredecessor
      ? this.store.readMark(this.store.addressOf(this.sequence - 1), SPARE_MARK)
      : BLANK;
  }

  private claim(): undefined | IoError {
    if (!this.hasPredecessor) return undefined;
    const mark = this.readMark();
    if (typeof mark !== "number") return mark;
    return mark === BLANK
      ? this.store.writeMark(this.store.addressOf(this.sequence - 1), SPARE_MARK)
      : undefined;
  }
}
