import { FramingError, LineBreak, LinePause, ParityError } from "../hal/line-errors.js";
import { constant, type IoError } from "../io/errors/error.js";
import { Overrun } from "../io/errors/stream-errors.js";

const CAUSES: readonly IoError[] = constant([Overrun, FramingError, ParityError, LineBreak, LinePause]);
const MOST_LOST = 0xfffffff;

/** The gaps, line errors and pauses that lie among received bytes, oldest first. */
export class Marks {
  count: number = 0;
  /** How many bytes follow the oldest mark, in all. */
  behind: number = 0;
  readonly capacity: number;
  private first: number = 0;
  /** Two for each mark: 8 times its lost bytes plus its cause, and how many bytes it has behind it. */
  private readonly numbers: Int32Array;

  constructor(capacity: number) {
    this.capacity = capacity;
    this.numbers = new Int32Array(2 * capacity);
  }

  cause(index: number): IoError {
    return CAUSES[this.numbers[this.place(index)] & 7];
  }

  lost(index: number): number {
    return this.numbers[this.place(index)] >> 3;
  }

  /** How many bytes lie between this mark and the next. */
  following(index: number): number {
    return this.numbers[this.place(index) + 1];
  }

  /** There must be room. */
  add(cause: IoError, lost: number): void {
    const place = this.place(this.count++);
    this.numbers[place] = 8 * Math.min(lost, MOST_LOST) + CAUSES.indexOf(cause);
    this.numbers[place + 1] = 0;
  }

  /** Counts bytes that follow the newest mark. */
  extend(count: number): void {
    this.numbers[this.place(this.count - 1) + 1] += count;
    this.behind += count;
  }

  /** Removes the oldest mark, and returns how many bytes followed it. So does `removeNewest`, for the newest. */
  removeOldest(): number {
    const count = this.following(0);
    this.first++;
    this.count--;
    this.behind -= count;
    if (this.first === this.capacity) this.first = 0;
    return count;
  }

  removeNewest(): number {
    const count = this.following(--this.count);
    this.behind -= count;
    return count;
  }

  /** A copy with room for `capacity` marks, or these if they have it. @allocates */
  resized(capacity: number): Marks {
    if (capacity <= this.capacity) return this;
    const marks = new Marks(capacity);
    for (let i = 0; i < this.count; i++) {
      marks.add(this.cause(i), this.lost(i));
      marks.extend(this.following(i));
    }
    return marks;
  }

  private place(index: number): number {
    return 2 * ((this.first + index) % this.capacity);
  }
}
