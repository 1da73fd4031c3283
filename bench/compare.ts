import {
  type Case,
  type Memory,
  type Outcome,
  type Plan,
  type Results,
  type Side,
  USUAL_CHUNK,
} from "./case.js";

/** An engine's instruments. */
export interface Meter {
  now(): number;
  memoryOf(traffic: () => void): Memory;
}

/** One side, constructed twice: to check what it finds, and to be timed. */
class Contender {
  readonly times: number[] = [];
  readonly traffic: () => void;
  readonly found: Results;
  /** Of all that the side found. Text and bytes that say the same hash alike. */
  hash: number = 0;
  readonly check: () => void;

  constructor(side: Side, plan: Plan) {
    this.found = { count: 0, inspect: (result, length) => this.note(result, length) };
    this.check = side(this.found, plan.chunkSize);
    const pass = side({ count: 0, inspect: undefined }, plan.chunkSize);
    this.traffic = (): void => {
      for (let i = 0; i < plan.passes; i++) pass();
    };
  }

  time(meter: Meter): void {
    const start = meter.now();
    this.traffic();
    this.times.push(meter.now() - start);
  }

  private note(result: string | Uint8Array | number, length?: number): void {
    // To six places. The odd offset keeps minutes of arc away from the edge, where the last bit would decide.
    if (typeof result === "number") return this.mix(Math.floor(Math.abs(result) * 1e6 + 0.123456));
    const end = length ?? result.length;
    for (let i = 0; i < end; i++) this.mix(typeof result === "string" ? result.charCodeAt(i) : result[i]);
    return this.mix(end);
  }

  private mix(value: number): void {
    this.hash = (this.hash * 31 + value) % 1000003;
  }
}

/** Both sides of a case, ready to run. */
export class Comparison {
  private readonly subject: Case;
  private readonly plan: Plan;
  private readonly ours: Contender;
  private readonly peer: Contender;

  constructor(subject: Case, plan: Plan) {
    this.subject = subject;
    this.plan = plan;
    this.ours = new Contender(subject.ours, plan);
    this.peer = new Contender(subject.peer, plan);
  }

  /** Checks that both sides find the same, then times them in turns. Each goes first in every other round. */
  run(meter: Meter): Outcome {
    const { ours, peer } = this;
    const { goal, chunked } = this.subject;
    ours.check();
    peer.check();
    for (let round = 0; round < this.plan.rounds; round++) {
      (round % 2 ? peer : ours).time(meter);
      (round % 2 ? ours : peer).time(meter);
    }
    return {
      name: this.subject.name,
      bytes: this.subject.bytes * this.plan.passes,
      goal: (typeof goal === "object" ? goal[this.plan.chunkSize] : goal) ?? 1,
      chunked: !!chunked,
      count: ours.found.count,
      agree: ours.found.count === peer.found.count && ours.hash === peer.hash,
      oursMs: ours.times,
      peerMs: peer.times,
      oursMemory: meter.memoryOf(ours.traffic),
      peerMemory: meter.memoryOf(peer.traffic),
    };
  }
}

/** Runs the cases that `plan` asks for, and prints each outcome as a line of JSON. */
export function compareAll(
  cases: readonly Case[],
  plan: Plan,
  meter: Meter,
  print: (line: string) => void,
): void {
  cases.forEach((subject) => {
    if (
      (!plan.only || new RegExp(plan.only).test(subject.name)) &&
      (subject.chunked || plan.chunkSize === USUAL_CHUNK)
    )
      print(JSON.stringify(new Comparison(subject, plan).run(meter)));
  });
}
