/**
 * Decides when a modem's next result will be the next command's, after a timeout or a loss. That is so once the late
 * result has come. Otherwise a probe must succeed, and then no more results come for as long as a probe's may take.
 */
export class Recovery {
  active: boolean = false;
  readonly quietMs: number;
  private quietAt: number = 0;
  private awaitsResult: boolean = false;
  private probed: boolean = false;
  private answered: boolean = false;

  constructor(quietMs: number) {
    this.quietMs = quietMs;
  }

  /** `awaitsResult` says that exactly one result is owed, and that no byte has been lost. */
  begin(now: number, awaitsResult: boolean): void {
    this.awaitsResult = awaitsResult && !this.active;
    this.active = true;
    this.probed = this.answered = false;
    this.quietAt = now + this.quietMs;
  }

  /** Notes a result, which may be an `OK` and may be one that ends the command that failed. */
  noteResult(now: number, isOk: boolean, endsCommand: boolean): void {
    if (endsCommand && this.awaitsResult) this.active = false;
    if (isOk && this.probed) this.answered = true;
    this.quietAt = now + this.quietMs;
  }

  /** Lets time pass. Returns true if a probe is to be sent now. */
  wantsProbe(now: number): boolean {
    if (now < this.quietAt) return false;
    this.active = !this.answered;
    this.probed = true;
    this.awaitsResult = false;
    this.quietAt = now + this.quietMs;
    return this.active;
  }
}
