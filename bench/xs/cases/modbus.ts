import { Crc, CRC16_MODBUS } from "steadyio/codec";
import { ModbusClient, type ModbusDone, ModbusServer } from "steadyio/modbus";
import type { Results } from "../../case.js";
import { caseOf, type Conversation } from "../conversation.js";
import { defineCases } from "../define.js";
import { Client, serve } from "../peers/modbus.js";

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
  const size = code === 1 ? word >> 3 : 2 * word;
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
      turns: [frameOf(...head, ...(code === 16 ? counted : []))],
      repeats: REPEATS,
      ours(uart, clock, results) {
        const [holdingRegisters, coils] = [someWords(), someBits()];
        new ModbusServer(uart, clock, { address: ID, pauseMs: 0, onLoss: fail, holdingRegisters, coils });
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
      turns: [code < 5 ? frameOf(ID, code, ...counted) : frameOf(...head)],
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
        const start = (): void => client.request(ID, code, 2, word, code === 1 ? bits : words, onDone);
        return () => fail(start());
      },
    },
  ];
}

defineCases(({ binary }) => JOBS.flatMap((job) => conversations(job, binary).map(caseOf)));
