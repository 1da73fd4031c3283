import { CobsReader, Crc, CRC32, type FrameReader, LineReader, NmeaReader, SlipReader } from "steadyio/codec";
import { Registers } from "steadyio/i2c";
import { ModdableI2cBus, ModdableUartPort } from "steadyio/moddable";
import { Uart } from "steadyio/uart";
import type { Case, Results, Side } from "../case.js";
import { readFrames } from "../frames.js";
import { type Inputs, lineEndOf } from "../inputs.js";
import { I2C, Serial } from "./host.js";
import * as peers from "./peers.js";

const LIMIT = { maxLength: 256 };
const REGISTER_ROUNDS = 1000;
const BLOCK_LENGTH = 8;

function serialCase(
  name: string,
  input: Uint8Array,
  ours: (port: ModdableUartPort, results: Results) => void,
  peer: (results: Results) => (this: Serial) => void,
): Case {
  return {
    name,
    bytes: input.length,
    ours(results, chunkSize) {
      ours(new ModdableUartPort({ io: Serial, receive: 16 }), results);
      return Serial.passOf(input, chunkSize);
    },
    peer(results, chunkSize) {
      new Serial({ onReadable: peer(results) });
      return Serial.passOf(input, chunkSize);
    },
  };
}

function framing(
  makeReader: (uart: Uart) => FrameReader,
): (port: ModdableUartPort, results: Results) => void {
  return (port, results) => readFrames(port, makeReader, results);
}

function checksumming(port: ModdableUartPort, results: Results): void {
  const uart = new Uart(port);
  const crc = new Crc(CRC32);
  const chunk = new Uint8Array(128);
  uart.onReadable = (): void => {
    const count = uart.read(chunk);
    if (typeof count !== "number") return;
    crc.update(chunk, 0, count);
    results.count++;
    if (results.inspect) results.inspect(crc.value);
  };
}

const ourRegisters: Side = (results) => {
  const registers = new Registers(new ModdableI2cBus({ io: I2C, data: 21, clock: 22 }).device(0x48));
  const block = new Uint8Array(BLOCK_LENGTH);
  return () => {
    for (let i = 0; i < REGISTER_ROUNDS; i++) {
      block[1] = i;
      if (registers.writeBytes(0x10, block)) continue;
      const value = registers.readUint16(0x10);
      if (typeof value !== "number") continue;
      results.count++;
      if (results.inspect) results.inspect(value);
    }
  };
};

const peerRegisters: Side = (results) => {
  const device = new peers.WordAndBlock();
  const block = new Uint8Array(BLOCK_LENGTH);
  return () => {
    for (let i = 0; i < REGISTER_ROUNDS; i++) {
      block[1] = i;
      device.writeBlock(0x10, block);
      const value = device.readWord(0x10, true);
      results.count++;
      if (results.inspect) results.inspect(value);
    }
  };
};

export function casesOf(inputs: Inputs): Case[] {
  const lineEnd = lineEndOf(inputs.text);
  return [
    serialCase(
      "lines",
      inputs.text,
      framing((uart) => new LineReader(uart, LIMIT)),
      (results) => peers.lines(results, lineEnd),
    ),
    serialCase(
      "nmea",
      inputs.text,
      framing((uart) => new NmeaReader(uart)),
      (results) => peers.nmea(results, lineEnd),
    ),
    serialCase(
      "slip",
      inputs.slip,
      framing((uart) => new SlipReader(uart, LIMIT)),
      peers.slip,
    ),
    serialCase(
      "cobs",
      inputs.cobs,
      framing((uart) => new CobsReader(uart, LIMIT)),
      peers.cobs,
    ),
    serialCase("crc32", inputs.binary, checksumming, peers.crc32),
    {
      name: "registers",
      bytes: REGISTER_ROUNDS * (BLOCK_LENGTH + 2),
      ours: ourRegisters,
      peer: peerRegisters,
    },
  ];
}
