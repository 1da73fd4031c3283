import { randomInt } from "node:crypto";
import type { UartPort } from "../../src/hal/uart-port.js";
import { Message } from "../../src/hil/message.js";
import * as wire from "../../src/hil/protocol.js";
import { diagnose, versionMismatch } from "./diagnosis.js";
import { HilError, kindNamed } from "./error.js";
import { Exchanger, type LinkSettings } from "./exchanger.js";
import { MAX_MESSAGE } from "./link.js";
import { Queue } from "./queue.js";
import { malformedReply, ReplyReader } from "./reply-reader.js";
import { readUnit, type Inventory } from "./inventory.js";

const NO_BYTES = new Uint8Array(0);
const LAST_SEQUENCE = 0xffffffff;

/** The settings of a session. */
export interface SessionSettings extends LinkSettings {
  readonly timeoutMs: number;
  readonly connectTimeoutMs: number;
}

/** A request's fields. Those left out are 0 or empty. */
export interface WireRequest {
  readonly operation: number;
  readonly unit?: number;
  readonly value?: number;
  readonly length?: number;
  readonly data?: Uint8Array;
}

/**
 * The client's side of the protocol. A request belongs to the session in which it was first sent, and is never
 * sent in another: that is why none runs twice.
 */
export class Session {
  /** How often the agent has been found to have restarted. */
  resets: number = 0;
  readonly exchanger: Exchanger;
  private readonly settings: SessionSettings;
  private readonly queue = new Queue();
  private readonly message = new Message(MAX_MESSAGE);
  private inventory: Inventory | undefined;
  private isOpen: boolean = false;
  private client: number = 0;
  private ticket: number = 0;
  private sequence: number = 0;

  constructor(port: UartPort, settings: SessionSettings) {
    this.settings = settings;
    this.exchanger = new Exchanger(port, settings);
  }

  /** The most data that the agent takes in one request. */
  get maxData(): number {
    return this.inventory?.maxData ?? wire.MIN_DATA;
  }

  /** A unit's number on the wire. */
  numberOf(name: string): number | undefined {
    return this.inventory?.units.findIndex((unit) => unit?.name === name);
  }

  /** Opens a session, and gives what the agent serves. It keeps trying while a board boots. */
  async open(): Promise<Inventory> {
    const { place, baud, connectTimeoutMs } = this.settings;
    const deadline = performance.now() + connectTimeoutMs;
    this.exchanger.greeted = this.exchanger.echoed = false;
    for (let left = connectTimeoutMs; left > 0; left = deadline - performance.now()) {
      try {
        if (await this.greet(left)) return this.adopt(await this.takeInventory());
      } catch (error) {
        const { kind, message } = error as HilError;
        if (!["ConnectionReset", "ConnectionAborted", "TimedOut"].includes(kind))
          throw new HilError(kind, "not-run", message);
      }
    }
    const { link, echoed, greeted } = this.exchanger;
    throw diagnose({ place, baud, noise: link.sinceMessage, echoed, greeted });
  }

  /** Runs a request at most once, after those before it. Opens a new session first if the last one was lost. */
  request(request: WireRequest): Promise<ReplyReader> {
    return this.queue.run(async () => {
      if (!this.isOpen || this.sequence > LAST_SEQUENCE) await this.open();
      return this.send(request);
    });
  }

  private async greet(timeoutMs: number): Promise<boolean> {
    const client = randomInt(1, 2 ** 32);
    const greeting = await this.exchanger.exchange(
      this.message.begin(wire.HELLO).uint32(client),
      wire.GREETING_SIZE,
      timeoutMs,
      (message) =>
        message[0] === wire.GREETING &&
        message.length >= wire.GREETING_SIZE &&
        wire.uint32At(message, wire.CLIENT_AT) === client,
    );
    if (!greeting) return false;
    const version = greeting[wire.GREETING_VERSION_AT];
    if (version !== wire.HIL_PROTOCOL_VERSION) throw versionMismatch(this.settings.place, version);
    this.client = client;
    this.ticket = wire.uint32At(greeting, wire.TICKET_AT);
    this.sequence = 0;
    return true;
  }

  private async takeInventory(): Promise<Inventory> {
    const reply = await this.send({ operation: wire.OPEN });
    const [maxData, count, name] = [reply.uint32(), reply.uint8(), reply.text()];
    if (maxData < wire.MIN_DATA || maxData > wire.MAX_DATA) throw malformedReply();
    const units = [];
    for (let unit = 0; unit < count; unit++)
      units.push(readUnit(await this.send({ operation: wire.DESCRIBE, unit }), maxData));
    return { name, maxData, units };
  }

  private adopt(inventory: Inventory): Inventory {
    // Units go by number, so a request meant for the old firmware could reach the wrong one.
    if (this.inventory && JSON.stringify(this.inventory) !== JSON.stringify(inventory))
      throw new HilError(
        "NotConnected",
        "not-run",
        "the agent came back with another configuration: connect again",
      );
    this.isOpen = true;
    return (this.inventory = inventory);
  }

  private async send({
    operation,
    unit = 0,
    value = 0,
    length = 0,
    data = NO_BYTES,
  }: WireRequest): Promise<ReplyReader> {
    const message = this.message
      .begin(wire.REQUEST)
      .uint32(this.client)
      .uint32(this.ticket)
      .uint32(this.sequence++);
    message.uint8(operation).uint8(unit).uint32(value).uint32(length).append(data, 0, data.length);
    const identity = Buffer.from(message.bytes.subarray(wire.CLIENT_AT, wire.STATUS_AT));
    const { place, timeoutMs } = this.settings;
    const reply = await this.exchanger.exchange(
      message,
      wire.RESULT_AT + (operation === wire.FLASH_START_ERASE ? 0 : length || data.length),
      timeoutMs,
      (answer) =>
        answer[0] === wire.REPLY && identity.equals(answer.subarray(wire.CLIENT_AT, wire.STATUS_AT)),
    );
    if (!reply)
      throw new HilError(
        "TimedOut",
        "unknown",
        `no answer on ${place} in ${timeoutMs} ms: the board has hung, lost power or lost its link`,
      );
    return this.interpret(new ReplyReader(reply.subarray(wire.STATUS_AT)));
  }

  private interpret(reply: ReplyReader): ReplyReader {
    const status = reply.uint8();
    if (status === wire.DONE) return reply;
    if (status === wire.FAILED || status === wire.REFUSED)
      throw new HilError(
        kindNamed(reply.text()),
        status === wire.FAILED ? "failed" : "not-run",
        reply.text(),
      );
    if (status !== wire.NO_SESSION && status !== wire.OTHER_SESSION) throw malformedReply();
    // An earlier copy of the request may have run, so even a first answer leaves the outcome unknown.
    if (status === wire.NO_SESSION && this.isOpen) this.resets++;
    this.isOpen = false;
    throw status === wire.NO_SESSION
      ? new HilError("ConnectionReset", "unknown", "the board has reset: check its power and its watchdog")
      : new HilError("ConnectionAborted", "unknown", "another client has taken over the agent");
  }
}
