import { setTimeout as sleep } from "node:timers/promises";
import type { UartPort } from "../../src/hal/uart-port.js";
import * as wire from "../../src/hil/protocol.js";
import type { Backend } from "./backend.js";
import type { TraceAnswer, TraceCall, TraceOperation } from "./call.js";
import { HilError } from "./error.js";
import { malformedReply, type ReplyReader } from "./reply-reader.js";
import { Session, type SessionSettings } from "./session.js";

const POLL_MS = 2;

const OPERATIONS: Partial<Record<TraceOperation, number>> = {
  "i2c.probe": wire.I2C_PROBE,
  "i2c.write": wire.I2C_WRITE,
  "i2c.read": wire.I2C_READ,
  "i2c.writeRead": wire.I2C_WRITE_READ,
  "spi.write": wire.SPI_WRITE,
  "spi.transfer": wire.SPI_TRANSFER,
  "spi.writeRead": wire.SPI_WRITE_READ,
  "flash.read": wire.FLASH_READ,
  "flash.program": wire.FLASH_PROGRAM,
  "flash.startErase": wire.FLASH_START_ERASE,
  "flash.poll": wire.FLASH_POLL,
  "pin.read": wire.PIN_READ,
  "pin.write": wire.PIN_WRITE,
  "uart.read": wire.UART_READ,
  "uart.write": wire.UART_WRITE,
};

function answerIn(reply: ReplyReader, { op, send, length }: TraceCall): TraceAnswer {
  if (op === "pin.read" || op === "uart.write") {
    const result = send ? reply.uint32() : reply.uint8();
    if (result > (send?.length ?? 1)) throw malformedReply();
    return { result };
  }
  if (op === "uart.read") return { received: reply.bytes() };
  if (op === "spi.transfer") return { received: reply.bytes(send?.length) };
  return length === undefined || op === "flash.startErase" ? {} : { received: reply.bytes(length) };
}

async function callOnce(session: Session, call: TraceCall): Promise<TraceAnswer> {
  try {
    const reply = await session.request({
      operation: OPERATIONS[call.op] as number,
      unit: session.numberOf(call.unit),
      value: call.address ?? call.level,
      length: call.length,
      data: call.send,
    });
    return answerIn(reply, call);
  } catch (error) {
    if (!(error instanceof HilError)) throw error;
    return { error: { kind: error.kind, message: error.message, outcome: error.outcome } };
  }
}

/** Opens a session with the agent on `port`. It owns the port from then on, also if it fails. */
export async function agentBackend(
  port: UartPort & { readonly closed?: Promise<unknown> },
  source: Backend["source"],
  settings: SessionSettings,
): Promise<Backend> {
  const session = new Session(port, settings);
  const close = async (): Promise<void> => {
    session.exchanger.end("the connection has been closed");
    port.close();
    await port.closed;
  };
  const inventory = await session.open().catch(async (error: unknown) => {
    await close();
    throw error;
  });
  return {
    source,
    name: inventory.name,
    units: inventory.units.filter((unit) => unit !== undefined),
    session,
    async call(call, waitMs) {
      const deadline = performance.now() + waitMs;
      for (;;) {
        // The last try begins after the deadline, so a stalled PC cannot cause a timeout.
        const isLast = performance.now() >= deadline;
        const answer = await callOnce(session, call);
        if (isLast || answer.error?.kind !== "WouldBlock") return answer;
        await sleep(POLL_MS);
      }
    },
    close,
  };
}
