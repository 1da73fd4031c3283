// Each Modbus function as a case for a server, and as one for a client. Together they would not fit the heap.
import { Crc, CRC16_MODBUS } from "steadyio/codec";
import { ModbusClient, type ModbusDone, ModbusServer } from "steadyio/modbus";
import type { Case, Results } from "../case.js";
import { caseOf, type Conversation } from "./conversation.js";
import { Client, serve } from "./peers/modbus.js";

const ID = 17;
const REPEATS = 200;

/** A request for `word` values at address 2, or to write that value there. */
interface Job {
  readonly name: string;
  readonly code: number;
  readonly word: number;
  ask(client: ModbusClient, words: Uint16Array, bits: Uint8Array, onDone: ModbusDone): unknown;
}

const JOBS: readonly Job[] = [
  {
    name: "read 1",
    code: 3,
    word: 1,
    ask: (client, words, _, onDone) => client.readHoldingRegisters(ID, 2, 1, words, onDone),
  },
  {
    name: "read 20",
    code: 3,
    word: 20,
    ask: (client, words, _, onDone) => client.readHoldingRegisters(ID, 2, 20, words, onDone),
  },
  {
    name: "read coils",
    code: 1,
    word: 16,
    ask: (client, _, bits, onDone) => client.readCoils(ID, 2, 16, bits, onDone),
  },
  {
    name: "write 1",
    code: 6,
    word: 300,
    ask: (client, _, __, onDone) => client.writeRegister(ID, 2, 300, onDone),
  },
  {
    name: "write 20",
    code: 16,
    word: 20,
    ask: (client, words, _, onDone) => client.writeRegisters(ID, 2, 20, words, onDone),
  },
  {
    name: "read inputs",
    code: 2,
    word: 16,
    ask: (client, _, bits, onDone) => client.readDiscreteInputs(ID, 2, 16, bits, onDone),
  },
  {
    name: "read 4 inputs",
    code: 4,
    word: 4,
    ask: (client, words, _, onDone) => client.readInputRegisters(ID, 2, 4, words, onDone),
  },
  {
    name: "write coil",
    code: 5,
    word: 0xff00,
    ask: (client, _, __, onDone) => client.writeCoil(ID, 2, true, onDone),
  },
  {
    name: "write coils",
    code: 15,
    word: 16,
    ask: (client, _, bits, onDone) => client.writeCoils(ID, 2, 16, bits, onDone),
  },
  {
    name: "read and write 4",
    code: 23,
    word: 4,
    ask: (client, words, _, onDone) => client.readWriteRegisters(ID, 2, 4, words, 2, 4, words, onDone),
  },
];

function frameOf(...bytes: number[]): Uint8Array {
  const crc = new Crc(CRC16_MODBUS).compute(Uint8Array.from(bytes));
  return Uint8Array.of(...bytes, crc & 0xff, crc >> 8);
}

function fail(error: unknown): void {
  if (error) throw new Error(JSON.stringify(error));
}

function conversations({ name, code, word, ask }: Job, binary: Uint8Array): Conversation[] {
  const head = [ID, code, 0, 2, word >> 8, word & 0xff];
  const isBits = code < 3 || code === 15;
  const size = code === 5 || code === 6 ? 0 : isBits ? word >> 3 : 2 * word;
  const counted = [size, ...binary.subarray(0, size)];
  const someWords = (): Uint16Array => Uint16Array.from(binary.subarray(0, 32), (byte) => 251 * byte);
  const someBits = (): Uint8Array => binary.slice(0, 32).map((byte) => byte & 1);
  const reporter =
    (results: Results, words: Uint16Array, bits: Uint8Array) =>
    (error?: unknown): void => {
      if (results.inspect) for (let i = 0; i < 32; i++) results.inspect(error ? -1 : words[i] + bits[i]);
    };
  // Plain code leaves no pause before it sends.
  return [
    {
      name: `modbus server, ${name}`,
      turns: [frameOf(...head, ...(code === 23 ? head.slice(2) : []), ...(code >= 15 ? counted : []))],
      repeats: REPEATS,
      ours(uart, clock, results) {
        const [holdingRegisters, coils] = [someWords(), someBits()];
        new ModbusServer(uart, clock, {
          address: ID,
          pauseMs: 0,
          onLoss: fail,
          holdingRegisters,
          coils,
          inputRegisters: holdingRegisters,
          discreteInputs: coils,
        });
        const report = reporter(results, holdingRegisters, coils);
        return () => report();
      },
      peer(open, results) {
        const [words, bits] = [someWords(), someBits()];
        serve(open, ID, words, bits);
        const report = reporter(results, words, bits);
        return () => report();
      },
    },
    {
      name: `modbus client, ${name}`,
      turns: [code < 5 || code === 23 ? frameOf(ID, code, ...counted) : frameOf(...head)],
      repeats: REPEATS,
      ours(uart, clock, results) {
        const [client, words, bits] = [
          new ModbusClient(uart, clock, { pauseMs: 0 }),
          someWords(),
          someBits(),
        ];
        const onDone = reporter(results, words, bits);
        return () => fail(ask(client, words, bits, onDone));
      },
      peer(open, results) {
        const [client, words, bits] = [new Client(open), someWords(), someBits()];
        const onDone = reporter(results, words, bits);
        const start = (): void => client.request(ID, code, 2, word, isBits ? bits : words, onDone);
        return () => fail(start());
      },
    },
  ];
}

export function modbusCases(side: "server" | "client", binary: Uint8Array): Case[] {
  return JOBS.map((job) => caseOf(conversations(job, binary)[side === "server" ? 0 : 1]));
}
