import { WouldBlock, writeInteger, writeText } from "steadyio";
import { type Command, Console } from "steadyio/console";
import { bytesOf, caseOf, type Conversation } from "../conversation.js";
import { defineCases } from "../define.js";
import { ROWS, script, terminal } from "../peers/console.js";

const RATE = "rate=";
const LED = "led=";
const NAME = "name=";
const ROW = ": 21,";
const END = "\n";

function commands(): Command[] {
  const report =
    (label: string): Command["run"] =>
    (args, out) => {
      writeText(out, label);
      writeInteger(out, args.value(0));
      writeText(out, END);
    };
  return [
    {
      name: "set rate",
      help: "",
      parameters: [{ name: "hz", type: "integer", min: 1, max: 9600 }],
      run: report(RATE),
    },
    { name: "led", help: "", parameters: [{ name: "state", type: ["off", "on"] }], run: report(LED) },
    {
      name: "set name",
      help: "",
      parameters: [{ name: "name", type: "text", maxLength: 16 }],
      run(args, out) {
        writeText(out, NAME);
        out.write(args.buffer, args.offset(0), args.length(0));
        writeText(out, END);
      },
    },
    {
      name: "dump",
      help: "",
      run(_args, out, step) {
        writeInteger(out, step);
        writeText(out, ROW);
        writeInteger(out, 1000 + step);
        writeText(out, END);
        return step + 1 < ROWS ? WouldBlock : undefined;
      },
    },
  ];
}

const ours: Conversation["ours"] = (uart, clock) => void new Console(uart, clock, { commands: commands() });

defineCases(() =>
  [
    {
      name: "console script",
      turns: ["set rate 1200\n", "led on\n", "set name bench-7\n"],
      repeats: 100,
      peer: script,
    },
    {
      name: "console terminal",
      turns: ["set rate 1200\r", "led onn\b\r", "set name bench-7\r", "\x1b[A\r"],
      repeats: 100,
      isTyped: true,
      peer: terminal,
    },
    { name: "console listing", turns: ["dump\n"], repeats: 20, peer: script },
  ].map((row) => caseOf({ ...row, turns: row.turns.map(bytesOf), ours })),
);
