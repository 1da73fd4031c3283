/**
 * The replies that a server may yet send to attempts that timed out. A reply does not say which request it answers, so
 * that server gets no new request until they have come, or have had their time.
 */
export class LateReplies {
  owed: number = 0;
  private server: number = 0;
  private firstSentAt: number = 0;
  private waitMs: number = 0;
  private until: number = 0;
  private readonly timeoutMs: number;

  constructor(timeoutMs: number) {
    this.timeoutMs = timeoutMs;
  }

  /** Even after noise, the reply itself may be yet to come. */
  noteTimeout(server: number, attempt: number, sentAt: number, now: number): void {
    if (attempt === 1) this.firstSentAt = sentAt;
    this.owed = attempt > 1 ? this.owed + 1 : 1;
    this.server = server;
    this.waitMs = this.timeoutMs;
    this.until = now + this.waitMs;
  }

  /** If what answered a repeat was the reply to the first attempt, the others may take as long. */
  noteAnswer(now: number): void {
    this.waitMs = now - this.firstSentAt + this.timeoutMs / 2;
    this.until = now + this.waitMs;
  }

  noteStray(server: number, now: number): void {
    if (!this.owed || server !== this.server) return;
    this.owed--;
    this.until = now + this.waitMs;
  }

  holdsBack(server: number, now: number): boolean {
    if (now >= this.until) this.owed = 0;
    return this.owed > 0 && server === this.server;
  }
}
