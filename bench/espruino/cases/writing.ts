// From values to a Serial's `write`.
import { SliceWriter, writeFixed, writeInteger, writeText } from "steadyio";
import { CobsWriter, SlipWriter } from "steadyio/codec";
import type { Uart } from "steadyio/uart";
import type { Case, Results } from "../../case.js";
import { defineCases } from "../define.js";
import { input, openUart } from "../host.js";

const ROUNDS = 100;
const COMMAND = 'AT+CIPSTART="TCP","192.168.1.20",8080\r';
const PAYLOAD = 64;

type Write = (data: string | Uint8Array) => void;
type Step = (round: number) => unknown;

function sending(
  name: string,
  bytes: number,
  ours: (uart: Uart) => Step,
  peer: (write: Write) => Step,
): Case {
  const writeTo =
    (results: Results): Write =>
    (data) => {
      results.count++;
      if (results.inspect) results.inspect(data);
    };
  const repeat = (step: Step) => (): void => {
    for (let round = 0; round < ROUNDS; round++) step(round);
  };
  return {
    name,
    bytes: ROUNDS * bytes,
    ours: (results) => repeat(ours(openUart(writeTo(results)).uart)),
    peer: (results) => repeat(peer(writeTo(results))),
  };
}

function ourReading(uart: Uart): Step {
  const line = new Uint8Array(32);
  const out = new SliceWriter(line);
  return (round) => {
    out.clear();
    writeText(out, "temp=");
    writeFixed(out, 21 + round / 4, 2);
    writeText(out, " n=");
    writeInteger(out, 1000 + round);
    uart.write(line, 0, out.length);
  };
}

function encodeCobs(payload: string): string {
  // No run of this payload is as long as a block.
  return (
    payload.split("\0").reduce((encoded, run) => encoded + String.fromCharCode(run.length + 1) + run, "") +
    "\0"
  );
}

const binary = input("binary").substr(0, ROUNDS * PAYLOAD);
const payloads = E.toUint8Array(binary);
const payloadAt = (round: number): string =>
  E.toString(payloads.subarray(round * PAYLOAD, (round + 1) * PAYLOAD));

function ourFrames(Writer: typeof SlipWriter | typeof CobsWriter): (uart: Uart) => Step {
  return (uart) => {
    const writer = new Writer(uart, { maxLength: PAYLOAD });
    return (round) => writer.writeFrame(payloads, round * PAYLOAD, PAYLOAD);
  };
}

defineCases([
  sending(
    "write-text",
    COMMAND.length,
    (uart) => () => writeText(uart, COMMAND),
    (write) => () => write(COMMAND),
  ),
  sending(
    "write-numbers",
    "temp=21.56 n=1001".length,
    ourReading,
    (write) => (round) => write(`temp=${(21 + round / 4).toFixed(2)} n=${1000 + round}`),
  ),
  sending(
    "write-slip",
    PAYLOAD,
    ourFrames(SlipWriter),
    (write) => (round) =>
      write("\xc0" + payloadAt(round).replaceAll("\xdb", "\xdb\xdd").replaceAll("\xc0", "\xdb\xdc") + "\xc0"),
  ),
  sending(
    "write-cobs",
    PAYLOAD,
    ourFrames(CobsWriter),
    (write) => (round) => write(encodeCobs(payloadAt(round))),
  ),
]);
