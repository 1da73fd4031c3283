import type { IoError } from "../../io/errors/error.js";
import { WouldBlock } from "../../io/errors/stream-errors.js";
import { VerifyFailed } from "../errors.js";
import type { LogRing } from "./log-ring.js";
import { READY, UNFIT } from "./log-spare.js";
import type { LogStore } from "./log-store.js";

// What `settle` has to finish before the store can be used again.
const NOTHING = 0;
const CLEAR = 1;
const CLEAR_THEN_WIPE = 2;
const WIPE = 3;

/** Mounts, clears and formats a ring: the part that a log and a settings store have in common. */
export class LogVolume {
  mounted: boolean = false;
  private readonly ring: LogRing;
  private readonly store: LogStore;
  private task: number = NOTHING;
  private mustScan: boolean = false;
  /** What a format has yet to erase, counted in erase blocks round the ring, and where its last erase began. */
  private wipeFrom: number = 0;
  private wipeTo: number = 0;
  private lastWipe: number = 0;
  /** After a block that stays dirty, which ends a long erase, the blocks are erased one by one. */
  private wipesSingly: boolean = false;

  constructor(ring: LogRing) {
    this.ring = ring;
    this.store = ring.store;
  }

  mount(): undefined | IoError {
    const busy = this.task === NOTHING ? this.ring.settle() : this.settle();
    if (busy) return busy;
    this.ring.tail.admits = -1;
    this.ring.epoch++;
    const error = this.store.divide() || this.ring.scan();
    this.mounted = !error;
    this.mustScan = false;
    return error;
  }

  /** Takes one step of a clear, a format, or making the next sector ready. */
  poll(): undefined | IoError {
    const task = this.task;
    const error = this.settle();
    if (error || task !== NOTHING) return error;
    if (this.ring.spare.state !== READY) this.ring.tail.admits = -1;
    return this.ring.spare.step(false) || (this.ring.isOutdated() ? WouldBlock : undefined);
  }

  startClear(): undefined | IoError {
    if (this.task !== NOTHING) return undefined;
    if (!this.mounted) return this.store.kind.notMounted;
    if (this.ring.head >= 0) this.beginClear(CLEAR);
    return undefined;
  }

  startFormat(): undefined | IoError {
    if (this.task > CLEAR) return undefined;
    const kind = this.store.kind;
    const error = this.mounted ? undefined : this.mount();
    if (error && error !== kind.foreignData && error !== kind.newerFormat && error !== kind.wrongGeometry)
      return error;
    if (this.mounted) this.beginClear(CLEAR_THEN_WIPE);
    else this.beginWipe(0, this.store.sectorCount);
    return undefined;
  }

  /** Carries pending work forward, and gives `undefined` if the store can be used now. */
  settle(): undefined | IoError {
    if (this.task === NOTHING && !this.mounted) return this.store.kind.notMounted;
    let error = this.ring.settle();
    if (this.task === WIPE) error = this.wipe(error);
    else error = error || this.rescan() || (this.task === NOTHING ? undefined : this.clear());
    if (!error || error.kind !== "WouldBlock") this.task = NOTHING;
    return error;
  }

  private rescan(): undefined | IoError {
    if (!this.mustScan && !this.ring.isOutdated()) return undefined;
    const error = this.ring.scan();
    this.mustScan = !!error;
    return error;
  }

  private beginClear(task: number): void {
    this.task = task;
    this.ring.tail.admits = -1;
    this.ring.epoch++;
    if (this.ring.spare.state === UNFIT) this.ring.retrySpare();
  }

  private clear(): undefined | IoError {
    const ring = this.ring;
    const wipes = this.task === CLEAR_THEN_WIPE;
    // A format skips a lap, which makes every sector the ring's own: what a cut leaves in them is not foreign.
    const error = ring.prepare() || ring.open(true, wipes ? 1 : 0);
    if (wipes && error === this.store.kind.foreignData) {
      ring.spare.condemn();
      return WouldBlock;
    }
    if (error) return error;
    ring.restarts++;
    if (!wipes) return undefined;
    this.beginWipe((ring.head + 1) % this.store.sectorCount, this.store.sectorCount - 1);
    return WouldBlock;
  }

  private beginWipe(place: number, sectors: number): void {
    const blocks = this.store.sectorSize / this.store.flash.eraseSize;
    this.task = WIPE;
    this.ring.tail.admits = -1;
    this.lastWipe = this.wipeFrom = place * blocks;
    this.wipeTo = (place + sectors) * blocks;
    this.wipesSingly = false;
  }

  /** Goes on from an erase with the given outcome. */
  private wipe(outcome: undefined | IoError): undefined | IoError {
    if (outcome && outcome !== VerifyFailed) return outcome;
    if (outcome && !this.wipesSingly) {
      this.wipesSingly = true;
      this.wipeFrom = this.lastWipe;
    }
    if (this.wipeFrom === this.wipeTo) return this.endWipe();
    const flash = this.store.flash;
    const blocks = (this.store.sectorCount * this.store.sectorSize) / flash.eraseSize;
    const block = this.wipeFrom % blocks;
    const count = this.wipesSingly ? 1 : Math.min(this.wipeTo - this.wipeFrom, blocks - block);
    const error = flash.startErase(block * flash.eraseSize, count * flash.eraseSize);
    if (error) return error;
    this.lastWipe = this.wipeFrom;
    this.wipeFrom += count;
    return WouldBlock;
  }

  private endWipe(): undefined | IoError {
    if (this.mounted) return this.ring.spare.endErase(undefined);
    // A label tells later mounts that what stayed dirty is wear, and not foreign.
    this.ring.beginErased();
    this.mounted = true;
    this.mustScan = false;
    this.task = CLEAR;
    return WouldBlock;
  }
}
