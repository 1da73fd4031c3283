// A Uart's own operations, over the SDK's Serial and over our driver. Plain code has the SDK's Serial in both.
import { readExact, WouldBlock } from "steadyio";
import { ModdableUartPort } from "steadyio/moddable";
import { Uart } from "steadyio/uart";
import type { Case, Results } from "../../case.js";
import { defineCases } from "../define.js";
import { Driver } from "../driver.js";
import { Serial } from "../host.js";

const RECORD = 32;
const BURST = 256;
const BURSTS = 50;
const WRITES = 500;
const SERIAL_SENDING = 0.15;

type Ours = (uart: Uart, results: Results) => () => void;
type Peer = (results: Results) => (this: Serial) => void;

function receiving(name: string, input: Uint8Array, ours: Ours, peer: Peer): Case[] {
  const shared: Omit<Case, "name" | "ours"> = {
    bytes: input.length,
    chunked: true,
    peer(results, chunkSize) {
      new Serial({ onReadable: peer(results) });
      return Serial.passOf(input, chunkSize);
    },
  };
  return [
    {
      ...shared,
      name,
      ours(results, chunkSize) {
        const uart = new Uart(new ModdableUartPort({ io: Serial, receive: 16 }));
        uart.onReadable = ours(uart, results);
        return Serial.passOf(input, chunkSize);
      },
    },
    {
      ...shared,
      name: `${name}, driver`,
      ours(results, chunkSize) {
        const driver = new Driver();
        const uart = new Uart(driver.port);
        uart.onReadable = ours(uart, results);
        // The host's callback comes for each chunk, but the driver's only when the line pauses: here after 64 bytes.
        return driver.passOf(input, chunkSize, 64);
      },
    },
  ];
}

/** Counts the bytes, and shows each. */
function found(results: Results, buf: Uint8Array, from: number, count: number): void {
  results.count += count;
  if (results.inspect) for (let i = 0; i < count; i++) results.inspect(buf[from + i]);
}

const read: Ours = (uart, results) => {
  const chunk = new Uint8Array(256);
  return () => found(results, chunk, 0, uart.read(chunk) as number);
};

const lend: Ours = (uart, results) => () => {
  const count = uart.fillBuf() as number;
  found(results, uart.buffer, uart.start, count);
  uart.consume(count);
};

const plainRead: Peer = (results) => {
  const chunk = new Uint8Array(256);
  return function () {
    found(results, chunk, 0, this.read(chunk));
  };
};

const records: Ours = (uart, results) => {
  const record = new Uint8Array(RECORD);
  return () => {
    while (readExact(uart, record) !== WouldBlock) found(results, record, 0, RECORD);
  };
};

const plainRecords: Peer = (results) => {
  const record = new Uint8Array(RECORD);
  let filled = 0;
  return function () {
    for (let count; (count = this.read(filled ? record.subarray(filled) : record));)
      if ((filled += count) === RECORD) {
        filled = 0;
        found(results, record, 0, RECORD);
      }
  };
};

/** Bytes are kept as they come. A later turn looks at the first few, and then takes them all. */
function later(input: Uint8Array): Case {
  const burst = input.subarray(0, BURST);
  const passOf = (chunkSize: number, takeAll: () => void): (() => void) => {
    const arrive = Serial.passOf(burst, chunkSize);
    return () => {
      for (let i = 0; i < BURSTS; i++) {
        arrive();
        takeAll();
      }
    };
  };
  return {
    name: "uart peek, read later",
    bytes: BURST * BURSTS,
    chunked: true,
    ours(results, chunkSize) {
      const uart = new Uart(new ModdableUartPort({ io: Serial, receive: 16 }));
      const [head, all] = [new Uint8Array(4), new Uint8Array(BURST)];
      return passOf(chunkSize, () => {
        found(results, head, 0, uart.peek(head));
        found(results, all, 0, uart.read(all) as number);
      });
    },
    peer(results, chunkSize) {
      const kept = new Uint8Array(BURST);
      let filled = 0;
      new Serial({
        onReadable() {
          filled += this.read(kept.subarray(filled));
        },
      });
      return passOf(chunkSize, () => {
        found(results, kept, 0, 4);
        found(results, kept, 0, filled);
        filled = 0;
      });
    },
  };
}

/** Sends messages that lie at the start of a larger buffer, as one that has just been composed does. */
function sending(input: Uint8Array): Case[] {
  const lengthOf = (index: number): number => 8 + (index % 57);
  const passOf = (
    results: Results,
    send: (length: number) => void,
    takeSent: (buf: Uint8Array) => number,
  ) => {
    const sent = new Uint8Array(128);
    return (): void => {
      for (let i = 0; i < WRITES; i++) {
        send(lengthOf(i));
        if (results.inspect) found(results, sent, 0, takeSent(sent));
      }
    };
  };
  const overSerial = (results: Results, serial: Serial, send: (length: number) => void): (() => void) => {
    serial.takeSent(new Uint8Array(0));
    return passOf(results, send, (buf) => serial.takeSent(buf));
  };
  const shared: Omit<Case, "name" | "ours"> = {
    bytes: 36 * WRITES,
    peer(results) {
      const serial = new Serial({});
      return overSerial(results, serial, (length) => {
        serial.empty();
        serial.write(input.subarray(0, length));
      });
    },
  };
  return [
    {
      ...shared,
      name: "uart write",
      goal: SERIAL_SENDING,
      ours(results) {
        const uart = new Uart(new ModdableUartPort({ io: Serial, transmit: 17 }));
        const serial = Serial.latest;
        return overSerial(results, serial, (length) => {
          serial.empty();
          uart.write(input, 0, length);
        });
      },
    },
    {
      ...shared,
      name: "uart write, driver",
      ours(results) {
        const driver = new Driver();
        const uart = new Uart(driver.port);
        const idle = new Serial({});
        const send = (length: number): void => {
          // Only plain code needs this, so both pay for it.
          idle.empty();
          uart.write(input, 0, length);
        };
        return passOf(results, send, (buf) => driver.takeSent(buf));
      },
    },
  ];
}

defineCases((inputs) => {
  const input = inputs.binary.subarray(0, inputs.binary.length - (inputs.binary.length % 64));
  return [
    ...receiving("uart read", input, read, plainRead),
    ...receiving("uart fillBuf", input, lend, plainRead),
    ...receiving("uart readExact", input, records, plainRecords),
    later(input),
    ...sending(input),
  ];
});
