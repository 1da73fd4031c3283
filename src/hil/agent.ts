import type { UartPort } from "../hal/uart-port.js";
import { checkInteger } from "../io/check.js";
import { WouldBlock } from "../io/errors/stream-errors.js";
import { Uart } from "../uart/uart.js";
import { Channel, wireSize } from "./channel.js";
import { Dispatcher } from "./dispatcher.js";
import { Message } from "./message.js";
import { checkKeys } from "./options.js";
import * as wire from "./protocol.js";
import { type HilPeripherals, unitsOf } from "./units.js";

/** How to set up a `HilAgent`. */
export interface HilAgentOptions extends HilPeripherals {
  /** What clients call the board. They get its first 32 characters. "steadyio" by default. */
  readonly name?: string;
  /**
   * The most bytes of data in a request or a reply, from 16 to 4096. The agent's buffers take about five times
   * as much. 272 by default, which holds a flash page with its command.
   */
  readonly maxData?: number;
  /** A 32-bit number that should differ from one boot to the next. From `Math.random` by default. */
  readonly bootId?: number;
}

/**
 * Serves the peripherals that its options list to a client at the other end of a serial link. A request runs at
 * most once, however often it arrives. docs/hil-protocol.md specifies the protocol.
 */
export class HilAgent {
  private readonly link: Uart;
  private readonly channel: Channel;
  private readonly dispatcher: Dispatcher;
  /** The reply to the session's latest request, kept for when that is repeated. */
  private readonly reply: Message;
  /** For answers outside the session, which must leave `reply` as it is. */
  private readonly notice: Message;
  /** A message that waits for room in the link. Nothing more is read until it has gone. */
  private unsent: Message | undefined = undefined;
  /** The ticket that opens the next session. Each is good once, so a stale request to open is harmless. */
  private nextTicket: number;
  /** The session: its client, or 0 if there is none, its ticket and its latest request. */
  private client: number = 0;
  private ticket: number = 0;
  private sequence: number = 0;

  /** Takes ownership of `port`, and closes it if the options are refused. The peripherals stay the caller's. */
  constructor(port: UartPort, options: HilAgentOptions = {}) {
    const maxData = options.maxData ?? 272;
    const name = options.name ?? "steadyio";
    const maxRequest = wire.DATA_AT + maxData;
    const maxReply = wire.RESULT_AT + Math.max(maxData, wire.MAX_TEXT);
    this.nextTicket = options.bootId ?? (Math.random() * 0x100000000) >>> 0;
    let units;
    try {
      checkKeys("the agent", options, "name, maxData, bootId, i2c, spi, flash, pins, uarts");
      checkInteger("maxData", maxData, wire.MIN_DATA, wire.MAX_DATA);
      checkInteger("bootId", this.nextTicket, 0, 0xffffffff);
      units = unitsOf(options);
    } catch (error) {
      port.close();
      throw error;
    }
    this.reply = new Message(maxReply);
    this.notice = new Message(wire.RESULT_AT);
    this.link = new Uart(port, { receiveBuffer: wireSize(maxRequest), transmitBuffer: wireSize(maxReply) });
    this.channel = new Channel(this.link, this.link, maxRequest, maxReply);
    this.dispatcher = new Dispatcher(this.channel.message, units, name, maxData);
    this.link.onReadable = this.link.onWritable = (): void => this.serve();
    // A greeting to no client tells a waiting one of the reset.
    this.unsent = this.greeting(0);
    this.serve();
  }

  /** Stops serving, and frees the port. Safe to call twice. */
  close(): void {
    this.link.close();
  }

  private serve(): void {
    // If the link has failed there is nobody to tell, so only WouldBlock counts.
    while (!this.unsent || this.channel.send(this.unsent) !== WouldBlock) {
      this.unsent = undefined;
      const size = this.channel.receive();
      if (typeof size === "number") this.unsent = this.answer(this.channel.message, size);
      else if (size.kind === "InvalidData" || size.kind === "Overrun") this.dispatcher.damaged++;
      else return;
    }
  }

  private greeting(client: number): Message {
    return this.notice
      .begin(wire.GREETING)
      .uint32(client)
      .uint32(this.nextTicket)
      .uint8(wire.HIL_PROTOCOL_VERSION);
  }

  private answer(message: Uint8Array, size: number): Message | undefined {
    const client = size >= wire.HELLO_SIZE ? wire.uint32At(message, wire.CLIENT_AT) : 0;
    if (client && message[0] === wire.HELLO) return this.greeting(client);
    if (!client || message[0] !== wire.REQUEST || size < wire.DATA_AT) return undefined;

    const ticket = wire.uint32At(message, wire.TICKET_AT);
    const sequence = wire.uint32At(message, wire.SEQUENCE_AT);
    if (client === this.client && ticket === this.ticket) {
      if (sequence < this.sequence) return undefined;
      if (sequence === this.sequence) {
        this.dispatcher.repeated++;
        return this.reply;
      }
    } else if (ticket === this.nextTicket && sequence === 0 && message[wire.OPERATION_AT] === wire.OPEN) {
      // Only a request with no effect may open a session: after a reset, a repeat of it can open one again.
      this.client = client;
      this.ticket = ticket;
      this.nextTicket = (ticket + 1) % 0x100000000;
    } else return this.header(this.notice, message).uint8(this.client ? wire.OTHER_SESSION : wire.NO_SESSION);

    this.sequence = sequence;
    this.dispatcher.answer(size, this.header(this.reply, message));
    return this.reply;
  }

  private header(reply: Message, request: Uint8Array): Message {
    return reply.begin(wire.REPLY).append(request, wire.CLIENT_AT, wire.STATUS_AT - wire.CLIENT_AT);
  }
}
