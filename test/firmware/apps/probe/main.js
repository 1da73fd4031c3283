// Works the board's second UART as it is told. Each line on the console is a command as JSON, `[name, ...arguments]`,
// and the answer is a line with `{ result }` or `{ error }`.
import Digital from "embedded:io/digital";
import I2C from "embedded:io/i2c";
import Serial from "embedded:io/serial";
import partitions from "embedded:storage/flash";
import config from "mc/config";
import { isError, WouldBlock, writeText } from "steadyio";
import { Crc, CRC32, LineReader } from "steadyio/codec";
import { scan } from "steadyio/i2c";
import { InterruptUartPort } from "steadyio/interrupt-uart";
import { ModdableI2cBus, ModdableOutputPin, ModdableUartPort } from "steadyio/moddable";
import { Uart } from "steadyio/uart";
import Timer from "timer";

const buffer = new Uint8Array(512);
const crc = new Crc(CRC32);
let uart, signal;
let wakes = 0;
let total = 0;
/** Texts that were read, and between them `{ mark, at, size }` for each gap, line error or pause. */
let events = [];

const textOf = (bytes, length) => String.fromArrayBuffer(bytes.buffer.slice(0, length));

function readAll(onBytes) {
  for (;;) {
    const result = uart.read(buffer);
    if (result === 0 || result === WouldBlock) return;
    if (!isError(result)) {
      total += result;
      onBytes(result);
    } else if (onBytes !== sendBack) events.push({ mark: result.message, at: total, size: uart.gapSize });
  }
}

function keepText(length) {
  events.push((typeof events.at(-1) === "string" ? events.pop() : "") + textOf(buffer, length));
}

const addToCrc = (length) => crc.update(buffer, 0, length);
const sendBack = (length) => uart.write(buffer, 0, length);

/** Shows the test a moment, on a pin. */
function raiseSignal() {
  signal.write(1);
}

const commands = {
  open(portOptions, uartOptions) {
    uart = new Uart(new InterruptUartPort({ ...config.device, ...portOptions }), uartOptions);
  },
  openSerial(portOptions, uartOptions) {
    uart = new Uart(new ModdableUartPort({ io: Serial, ...config.device, ...portOptions }), uartOptions);
  },
  call(method, ...values) {
    const result = uart[method](...values);
    return isError(result) ? result.kind : result;
  },
  write: (text) => writeText(uart, text),

  /** From now on bytes are read as they come: kept, summed up, or sent back. */
  listen(how) {
    const onBytes = { keep: keepText, sum: addToCrc, echo: sendBack }[how];
    uart.onReadable = () => {
      wakes++;
      readAll(onBytes);
    };
  },
  /** What has been kept, and what can be read now. */
  read() {
    readAll(keepText);
    return events.splice(0);
  },
  counts() {
    const { dropped, overruns, framingErrors, parityErrors, breaks } = uart;
    return { total, crc: crc.value, wakes, dropped, overruns, framingErrors, parityErrors, breaks };
  },

  /** Sends the bytes 0, 1, 2 and so on as fast as they are taken. */
  stream(count) {
    const bytes = Uint8Array.from({ length: 256 }, (_, index) => index);
    let sent = 0;
    uart.onWritable = () => {
      for (let taken = 0; sent < count && !isError(taken); sent += isError(taken) ? 0 : taken)
        taken = uart.write(bytes, sent % 256, Math.min(256 - (sent % 256), count - sent));
    };
    uart.onWritable();
  },
  writeAndDrain(text) {
    signal = new ModdableOutputPin({ io: Digital, pin: config.output });
    writeText(uart, text);
    uart.onWritable = () => uart.drain() || raiseSignal();
    uart.onWritable();
  },
  /** Calls a method as soon as it no longer has to wait, and then writes. */
  writeAround(before, [method, value], after) {
    writeText(uart, before);
    uart.onWritable = () => {
      if (uart[method](value)) return;
      uart.onWritable = undefined;
      writeText(uart, after);
    };
    uart.onWritable();
  },
  closeWhenReadable() {
    uart.onReadable = () => {
      wakes++;
      uart.close();
      uart.close();
    };
  },

  /** Holds up the event loop, and then runs another command in the same turn. */
  block(ms, name, ...values) {
    Timer.delay(ms);
    return commands[name]?.(...values);
  },
  /** Erases a sector of the chip's own flash again and again, and writes to it. */
  eraseEvery(ms) {
    const partition = partitions.open({ path: "storage" });
    const page = new ArrayBuffer(256);
    Timer.repeat(() => {
      partition.eraseBlock(0, 1);
      partition.write(page, 0);
    }, ms);
  },

  scanI2c() {
    const bus = new ModdableI2cBus({ io: I2C, hz: 400000, ...config.i2c });
    const count = scan(bus, buffer);
    bus.close();
    return isError(count) ? count.message : [...buffer.subarray(0, count)];
  },
};

const terminal = new Uart(new InterruptUartPort({ ...config.console, baud: 921600 }), {
  receiveBuffer: 1024,
  transmitBuffer: 8192,
});
const answer = (value) => writeText(terminal, `${JSON.stringify(value)}\n`);

new LineReader(terminal, { maxLength: 1000 }).subscribe(
  (line, length) => {
    try {
      const [name, ...values] = JSON.parse(textOf(line, length));
      answer({ result: commands[name](...values) });
    } catch (error) {
      answer({ error: error.message });
    }
  },
  (loss) => answer({ error: loss.message }),
);
answer({ result: "ready" });
