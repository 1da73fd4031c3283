import type { IoError } from "../../io/errors/error.js";
import { WouldBlock } from "../../io/errors/stream-errors.js";
import { VerifyFailed } from "../errors.js";
import { BLANK, DATA, isWear, STRAY_BIT } from "./log-cells.js";
import { JUNK, LABELLED, type LogStore, TORN } from "./log-store.js";

/** The most that one step reads of a blank sector: under 1 ms at 10 MHz. */
const CHECK_STEP = 1024;
/** A sector is given up after eight failures, or after two that blame its cells. */
const MAX_STRIKES = 8;
const STRIKES_FOR_WEAR = 4;

const UNKNOWN = 0;
const CHECKING = 1;
const DIRTY = 2;
/** It reads as blank, but no erase is known to have ended. To spare it an erase at every start, one waits for need. */
const UNPROVEN = 3;
export const READY = 4;
/** It cannot be used, and has to be passed over. */
export const UNFIT = 5;
/** It holds a label that is newer than the head's. */
export const NEWER = 6;

/**
 * Makes the next sector of a ring blank, in short steps. A half-erased sector can read as blank, so one that was
 * ever touched counts only after an erase that was seen to end, or with the proof that such an erase leaves.
 */
export class LogSpare {
  sequence: number = 0;
  /** How many bad sectors lie between it and the head. */
  skipped: number = 0;
  state: number = UNKNOWN;
  /** Whether the flash's erase is this one's. */
  erasing: boolean = false;
  /** Whether it has a bit that an erase leaves at 0. */
  flawed: boolean = false;
  /** Its last failure, and whether that blames its cells although the flash does erase. */
  failure: IoError | undefined = undefined;
  worn: boolean = false;
  private readonly store: LogStore;
  private head: number = -1;
  private strikes: number = 0;
  /** Whether whatever it holds is the ring's to erase, and whether that is to be done in any case. */
  private owned: boolean = false;
  private condemned: boolean = false;
  /** Whether its last erase was seen to end, and whether nothing was programmed since. */
  private erased: boolean = false;
  private untouched: boolean = false;
  /** The head's spare mark, and the sector's own proof. */
  private claimed: boolean = false;
  private proven: boolean = false;
  private checked: number = 0;
  private headerZeros: number = BLANK;
  private bodyZeros: number = BLANK;

  constructor(store: LogStore) {
    this.store = store;
  }

  /** Turns to a sector after `head`, which is -1 in a ring that has none. */
  moveTo(sequence: number, head: number): void {
    this.sequence = sequence;
    this.head = head;
    this.skipped = head < 0 ? 0 : sequence - head - 1;
    this.state = UNKNOWN;
    this.strikes = 0;
    this.failure = undefined;
    this.owned = sequence >= this.store.sectorCount;
    this.worn = this.condemned = this.erased = this.untouched = false;
  }

  /** Has the sector erased, whatever it holds. */
  condemn(): void {
    this.owned = this.condemned = true;
    this.state = UNKNOWN;
  }

  /** Takes one step, on idle flash. Gives `WouldBlock` while there is more to do, and then see `state`. */
  step(needed: boolean): undefined | IoError {
    let error = this.state === UNKNOWN ? this.assess() : undefined;
    if (!error && this.state === CHECKING) error = this.check();
    if (!error && (this.state === DIRTY || (this.state === UNPROVEN && needed))) error = this.erase();
    return error || (this.state < UNPROVEN ? WouldBlock : undefined);
  }

  /** Takes the outcome of an erase of the sector. What a driver's own check found is checked again. */
  endErase(error: undefined | IoError): undefined | IoError {
    this.erasing = false;
    if (error && error !== VerifyFailed) return this.fail(error);
    this.owned = this.erased = this.untouched = true;
    this.condemned = false;
    this.state = UNKNOWN;
    return undefined;
  }

  /** Counts a failed program or erase against the sector. Gives `WouldBlock` if the ring can make up for it. */
  fail(error: IoError): IoError {
    const wear = isWear(error);
    this.failure = error;
    this.worn = wear && this.erased;
    this.condemned = this.condemned || wear;
    this.strikes += wear ? STRIKES_FOR_WEAR : 1;
    this.state = this.strikes < MAX_STRIKES ? UNKNOWN : UNFIT;
    this.touch();
    // Where nothing has ever been stored, a refusal more likely means that the chip is locked.
    return wear && (this.head >= 0 || error === VerifyFailed) ? WouldBlock : error;
  }

  /** Notes that the sector is being programmed. */
  touch(): void {
    this.untouched = false;
  }

  private assess(): undefined | IoError {
    const store = this.store;
    const mark = this.head < 0 ? BLANK : store.cells.readMark(store.addressOf(this.head) + store.writeSize);
    if (typeof mark !== "number") return mark;
    const header = store.examineHeader(this.sequence);
    if (typeof header !== "number") return header;
    if (header === LABELLED && store.label.sequence > this.head) {
      this.state = NEWER;
      return undefined;
    }
    this.claimed = mark !== BLANK;
    this.proven = store.takeProof(this.skipped);
    // The head's mark speaks for the sector next to it.
    if (this.head >= 0 && (this.skipped ? header === TORN : this.claimed)) this.owned = true;
    if (!this.owned && header >= JUNK) return store.kind.foreignData;
    this.headerZeros = store.cells.zerosIn(0, store.headerSize);
    this.bodyZeros = BLANK;
    this.checked = store.headerSize;
    const mayBeBlank = this.headerZeros <= STRAY_BIT && (this.claimed || this.proven || this.erased);
    this.state = this.owned && !this.untouched && (this.condemned || !mayBeBlank) ? DIRTY : CHECKING;
    return undefined;
  }

  private check(): undefined | IoError {
    const store = this.store;
    // The odd bytes come first, and a call that has read its share leaves the rest of the work to the next.
    const count = ((store.sectorSize - this.checked - 1) % CHECK_STEP) + 1;
    const found = store.cells.countZeros(store.addressOf(this.sequence) + this.checked, count);
    if (typeof found !== "number") return found;
    this.checked += count;
    this.bodyZeros += found;
    if (this.bodyZeros < DATA && (this.checked < store.sectorSize || count === CHECK_STEP)) return undefined;
    this.state = UNKNOWN;
    if (!this.owned && this.bodyZeros >= DATA) return store.kind.foreignData;
    const zeros = this.headerZeros + this.bodyZeros;
    this.flawed = zeros !== BLANK;
    // Records can step over one stuck bit.
    if (this.untouched) return zeros > STRAY_BIT ? this.fail(VerifyFailed) : this.accept();
    if (!this.flawed && !this.condemned && (!this.owned || this.proven || this.erased)) return this.accept();
    // With no label anywhere, what a cut erase leaves would look foreign.
    if (!this.owned && this.head < 0) this.state = UNFIT;
    else this.state = this.owned && zeros <= STRAY_BIT ? UNPROVEN : DIRTY;
    return undefined;
  }

  private accept(): undefined | IoError {
    // Blank flash stays blank until the first record.
    const proves = !this.proven && (this.head >= 0 || this.erased);
    const error = this.claim() || (proves ? this.store.writeProof(this.sequence, this.skipped) : undefined);
    if (error) return this.fail(error);
    this.state = READY;
    return undefined;
  }

  private erase(): undefined | IoError {
    const store = this.store;
    const unclaimed = this.owned ? undefined : this.claim();
    if (unclaimed) return this.fail(unclaimed);
    this.owned = true;
    this.erased = this.untouched = false;
    const error = store.flash.startErase(store.addressOf(this.sequence), store.sectorSize);
    this.erasing = !error;
    return error ? this.fail(error) : WouldBlock;
  }

  /** Sets the head's spare mark. A head that fails to take it twice does not hold the ring up. */
  private claim(): undefined | IoError {
    const store = this.store;
    if (this.claimed || this.head < 0) return undefined;
    const error = store.cells.writeMark(store.addressOf(this.head) + store.writeSize);
    this.claimed = !error;
    return this.strikes ? undefined : error;
  }
}
