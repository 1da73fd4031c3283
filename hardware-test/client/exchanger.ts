import type { UartPort } from "../../src/hal/uart-port.js";
import { wireSize } from "../../src/hil/channel.js";
import type { Message } from "../../src/hil/message.js";
import { CLIENT_AT, GREETING, HELLO, REQUEST, uint32At } from "../../src/hil/protocol.js";
import { HilError } from "./error.js";
import { Link } from "./link.js";
import { RetryPace } from "./retry-pace.js";

const BITS_PER_BYTE = 10;

/** The settings of a link. */
export interface LinkSettings {
  /** What to call the port in messages. */
  readonly place: string;
  readonly baud: number;
  readonly retryMs: number;
}

/** One message that waits for its answer. */
interface Waiting {
  offer(message: Uint8Array): void;
  hurry(): void;
  abandon(error: HilError): void;
}

/** Sends one message at a time, again and again until its answer comes. */
export class Exchanger {
  retries: number = 0;
  damagedFrames: number = 0;
  /** Whether the port has sent back one of the client's own messages. */
  echoed: boolean = false;
  /** Whether any greeting has arrived. */
  greeted: boolean = false;
  readonly link: Link;
  private readonly settings: LinkSettings;
  private waiting: Waiting | undefined;
  private ending: string | undefined;
  private readonly pace: RetryPace;

  constructor(port: UartPort, settings: LinkSettings) {
    this.settings = settings;
    this.pace = new RetryPace(settings.retryMs);
    this.link = new Link(port, {
      message: (message) => {
        this.echoed ||= message[0] === HELLO || message[0] === REQUEST;
        this.greeted ||= message[0] === GREETING;
        // The agent has just started, so it has not seen what was sent.
        if (message[0] === GREETING && uint32At(message, CLIENT_AT) === 0) this.waiting?.hurry();
        else this.waiting?.offer(message);
      },
      damage: () => {
        this.damagedFrames++;
        this.waiting?.hurry();
      },
      ended: (error) =>
        this.end(
          `lost ${settings.place}: ${error?.message ?? "the other end closed it, or it was unplugged"}`,
        ),
    });
  }

  /** Fails the present exchange and all later ones. */
  end(reason: string): void {
    this.ending ??= reason;
    this.waiting?.abandon(new HilError("NotConnected", "unknown", this.ending));
  }

  /** Gives the first message that `answers` accepts, or `undefined` after `timeoutMs` plus the time on the wire. */
  exchange(
    message: Message,
    answerSize: number,
    timeoutMs: number,
    answers: (message: Uint8Array) => boolean,
  ): Promise<Uint8Array | undefined> {
    if (this.ending) return Promise.reject(new HilError("NotConnected", "not-run", this.ending));
    const { baud } = this.settings;
    const wireMs = ((wireSize(message.length) + wireSize(answerSize)) * BITS_PER_BYTE * 1000) / baud;
    return new Promise((resolve, reject) => {
      let retry: NodeJS.Timeout;
      let sentAt = 0;
      let copies = 0;
      const retryIn = (ms: number, action: () => void): void => {
        clearTimeout(retry);
        retry = setTimeout(action, ms);
      };
      const send = (): void => {
        if (copies++) this.retries++;
        sentAt = performance.now();
        retryIn(wireMs + this.pace.delayMs, () => {
          this.pace.missed(timeoutMs);
          send();
        });
        this.link.send(message);
      };
      const settle = <T>(finish: (value: T) => void, value: T): void => {
        clearTimeout(retry);
        clearTimeout(deadline);
        this.waiting = undefined;
        finish(value);
      };
      const deadline = setTimeout(() => settle(resolve, undefined), timeoutMs + wireMs);
      this.waiting = {
        offer: (answer) => {
          if (!answers(answer)) return;
          // After a repeat there is no telling which copy was answered.
          if (copies === 1) this.pace.answered(performance.now() - sentAt - wireMs);
          settle(resolve, answer);
        },
        // Never sooner than the wire can carry it, or noise would bury the agent in repeats.
        hurry: () => retryIn(Math.max(0, sentAt + wireMs - performance.now()), send),
        abandon: (error) => settle(reject, error),
      };
      send();
    });
  }
}
