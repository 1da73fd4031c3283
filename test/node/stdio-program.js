// The program that stdio.test.js runs: it reads lines until "quit", and answers each with its length.
import { spawnSync } from "node:child_process";
import { WouldBlock, writeText } from "steadyio";
import { LineReader } from "steadyio/codec";
import { openSerialPort, StreamPort } from "steadyio/node";
import { Uart } from "steadyio/uart";

const isCanonical = () => !/-icanon/.test(spawnSync("stty", ["-a"], { stdio: [0, "pipe"] }).stdout);

function serve() {
  const uart = new Uart(new StreamPort(process.stdin, process.stdout, { raw: true }), { receiveBuffer: 16 });
  const lines = new LineReader(uart, { maxLength: 64 });
  writeText(uart, `terminal ${uart.isTerminal}\n`);
  uart.onReadable = () => {
    for (let length; (length = lines.next()) !== WouldBlock;) {
      if (typeof length !== "number" || Buffer.from(lines.frame.subarray(0, length)).toString() === "quit") {
        uart.close();
        return console.log(uart.isTerminal ? `restored ${isCanonical()}` : "closed");
      }
      writeText(uart, `${length}\n`);
    }
  };
}

if (process.argv[2] === "serial") openSerialPort("unused").then((result) => console.log(result.message));
else if (process.argv[2] === "idle")
  new Uart(new StreamPort(process.stdin, process.stdout), { receiveBuffer: 1 });
else serve();
