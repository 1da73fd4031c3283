import type { IoError } from "../../io/errors/error.js";
import { WouldBlock } from "../../io/errors/stream-errors.js";
import { VerifyFailed } from "../errors.js";
import { isWear } from "./log-cells.js";
import { LogCursor } from "./log-cursor.js";
import { type LabelFacts, MAX_SKIPPED } from "./log-label.js";
import { LogSpare, NEWER, READY, UNFIT } from "./log-spare.js";
import type { LogStore } from "./log-store.js";
import { LogSurvey } from "./log-survey.js";
import { LogTail } from "./log-tail.js";

const MAX_SEQUENCE = 0xffffffff;
/** What `endOf` gives for a bad sector. */
export const PASSED_OVER = -1;

/**
 * Which of a store's sectors hold records, and which comes next.
 *
 * Sectors are numbered without end, and sector n lies at n modulo their count. The one after the newest never
 * holds records, so a cut erase can harm none. A position is a sector's number times its size, plus an offset.
 */
export class LogRing {
  readonly store: LogStore;
  readonly spare: LogSpare;
  readonly tail: LogTail;
  /** For any walk that ends within one call. */
  readonly cursor: LogCursor;
  /** The newest sector, or -1, and the oldest that holds records. */
  head: number = -1;
  oldest: number = 0;
  /** Changes whenever those two may have. */
  epoch: number = 0;
  /** How often the ring was found anew, cleared or formatted. */
  restarts: number = 0;
  /** The newest sector whose header says that all earlier ones are consumed. */
  consumedSector: number = 0;
  private readonly survey: LogSurvey;
  /** The head's label, or the one in the making. */
  private readonly label: { -readonly [Key in keyof LabelFacts]: number } = {
    sequence: 0,
    first: 0,
    skipped: 0,
    previousEnd: 0,
  };
  /** The sector before which nothing holds records, whatever the head. */
  private first: number = 0;
  private mayLackLabelCopy: boolean = false;
  /** Whether a sector was passed over for failures that may have been the whole chip's. */
  private doubted: boolean = false;
  private badInLap: number = 0;
  private badInLastLap: number = 0;

  constructor(store: LogStore) {
    this.store = store;
    this.spare = new LogSpare(store);
    this.tail = new LogTail(store);
    this.cursor = new LogCursor(store);
    this.survey = new LogSurvey(store);
  }

  get startPosition(): number {
    return this.head < 0 ? this.endPosition : this.oldest * this.store.sectorSize + this.store.headerSize;
  }

  get endPosition(): number {
    return this.head < 0
      ? this.spare.sequence * this.store.sectorSize
      : this.head * this.store.sectorSize + this.tail.end;
  }

  get badSectors(): number {
    return Math.max(this.badInLap, this.badInLastLap);
  }

  /** The sector that must be given up before the spare can be opened or passed over. */
  get retiring(): number {
    return this.spare.sequence + 1 - this.store.sectorCount;
  }

  /** Finds the head from the sector headers, and its end from its records. It writes nothing. */
  scan(): undefined | IoError {
    const survey = this.survey;
    let error = survey.run();
    if (error) return error;
    this.begin(survey, survey.next);
    this.consumedSector = survey.consumedSector;
    this.badInLap = survey.badInLap;
    this.badInLastLap = survey.bad;
    this.restarts++;
    if (this.head >= 0) {
      this.mayLackLabelCopy = true;
      return this.tail.scan(this.cursor);
    }
    // With no head, the one sector to read is that which the first record will go to.
    if (survey.next < this.store.sectorCount) while ((error = this.spare.step(false)) === WouldBlock);
    return error;
  }

  /** Makes this a ring with no head, on flash that was just erased. Every sector is then its own. */
  beginErased(): void {
    this.head = -1;
    this.consumedSector = this.badInLap = this.badInLastLap = 0;
    this.spare.moveTo(this.store.sectorCount, -1);
    this.spare.endErase(undefined);
  }

  /** Polls the flash, and takes the outcome of the spare's erase. */
  settle(): undefined | IoError {
    const error = this.store.flash.poll();
    if (!this.spare.erasing || (error && error.kind === "WouldBlock")) return error;
    // Behind a bad sector, the spare held the oldest records.
    if (this.spare.skipped && error?.kind !== "PermissionDenied") this.retire(this.retiring);
    return this.spare.endErase(error);
  }

  /** The longest payload that the head takes, or less than 0. Nothing may be pending, for the tail then admits as much. */
  room(): number | IoError {
    if (this.head < 0) return -1;
    let error = this.tail.unsure ? this.tail.scan(this.cursor) : undefined;
    if (!error && this.mayLackLabelCopy) error = this.store.completeLabel(this.label);
    if (error && !isWear(error)) return error;
    this.mayLackLabelCopy = false;
    return (this.tail.admits = this.tail.room());
  }

  /** Takes one step to a spare that can be opened. The caller must be ready to give `retiring` up. */
  prepare(): undefined | IoError {
    this.tail.admits = -1;
    const error = this.spare.step(true);
    if (error || this.spare.state === READY) return error;
    return this.spare.state === UNFIT ? this.passOver() : WouldBlock;
  }

  /** Makes the prepared spare the head, `laps` further on than its number. With `clear`, all earlier sectors retire. */
  open(clear: boolean, laps: number): undefined | IoError {
    const store = this.store;
    const spare = this.spare;
    const label = this.label;
    const sequence = spare.sequence + laps * store.sectorCount;
    if (sequence > MAX_SEQUENCE) return store.kind.full;
    const restarts = clear || this.head < 0;
    label.sequence = sequence;
    label.first = restarts ? sequence : this.first;
    label.skipped = spare.skipped;
    label.previousEnd = this.head < 0 || laps ? 0 : this.tail.end;
    // Even a label that fails may be there, and it ends the head.
    this.tail.seal();
    this.mayLackLabelCopy = false;
    const stored = store.writeLabel(label) || store.completeLabel(label) || store.isLabelled(sequence);
    if (stored !== true) return spare.fail(stored || VerifyFailed);
    if (Math.floor(sequence / store.sectorCount) > Math.floor(this.head / store.sectorCount)) {
      this.badInLastLap = this.badInLap;
      this.badInLap = 0;
    }
    this.badInLap += spare.skipped;
    this.begin(label, sequence + 1);
    this.tail.careful = spare.flawed;
    return undefined;
  }

  /** Whether the flash has a newer head than this, so that it must be scanned again. */
  isOutdated(): boolean {
    return this.spare.state === NEWER;
  }

  /** Where a sector's records end, 0 if that is unknown, or `PASSED_OVER`. The next label tells, and stays read. */
  endOf(sector: number): number | IoError {
    const store = this.store;
    if (sector === this.head) return this.tail.end;
    for (let next = sector + 1; next <= this.head && next <= sector + 1 + MAX_SKIPPED; next++) {
      const labelled = store.isLabelled(next);
      if (typeof labelled !== "boolean") return labelled;
      if (!labelled) continue;
      const previous = next - 1 - store.label.skipped;
      return previous < sector ? PASSED_OVER : previous === sector ? store.label.previousEnd : 0;
    }
    return 0;
  }

  /** Keeps new records out of a damaged sector, where no reader would find them. */
  abandon(sector: number): void {
    if (sector === this.head) this.tail.begin(sector, this.store.sectorSize, false);
  }

  /** Gives the sectors after the head another chance. */
  retrySpare(): void {
    this.doubted = false;
    this.spare.moveTo(this.head < 0 ? this.survey.next : this.head + 1, this.head);
  }

  private begin(head: LabelFacts, next: number): void {
    const label = this.label;
    this.head = label.sequence = head.sequence;
    this.first = label.first = head.first;
    label.skipped = head.skipped;
    label.previousEnd = head.previousEnd;
    this.oldest = Math.max(this.first, this.head + 2 - this.store.sectorCount);
    this.epoch++;
    this.tail.begin(this.head, this.store.headerSize, false);
    this.doubted = false;
    this.spare.moveTo(next, this.head);
  }

  private retire(before: number): void {
    if (before <= this.oldest) return;
    this.first = this.oldest = before;
    this.epoch++;
  }

  /**
   * A sector that fails although the flash erases is worn. Other failures may be the whole chip's, and must not eat
   * their way through the records: they pass over one sector only.
   */
  private passOver(): IoError {
    const spare = this.spare;
    const failure = spare.failure;
    const doubtful = !!failure && !spare.worn;
    const isLast = this.head < 0 ? spare.sequence >= 2 * this.store.sectorCount : this.retiring >= this.head;
    if (failure && (isLast || spare.skipped === MAX_SKIPPED || (doubtful && this.doubted))) {
      // Worn sectors are left alone until the next mount or clear.
      if (doubtful) this.retrySpare();
      // Any other failure was reported when it happened.
      return isWear(failure) ? failure : WouldBlock;
    }
    this.doubted = this.doubted || doubtful;
    spare.moveTo(spare.sequence + 1, this.head);
    return WouldBlock;
  }
}
