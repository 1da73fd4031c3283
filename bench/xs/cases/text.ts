// Text and numbers out, and the helpers for a frame's content, against strings and DataView.
import {
  equalsText,
  findByte,
  getFloat,
  getInt,
  getUint,
  LITTLE_ENDIAN,
  PAD_SPACE,
  parseDecimal,
  parseHex,
  setFloat,
  setInt,
  setUint,
  SliceWriter,
  startsWithText,
  textLength,
  type Write,
  writeFixed,
  writeHex,
  writeHexBytes,
  writeInteger,
  writeText,
} from "steadyio";
import { ModdableUartPort } from "steadyio/moddable";
import { Uart } from "steadyio/uart";
import { COMMA } from "../../../kernels/ascii.js";
import type { Case } from "../../case.js";
import { defineCases } from "../define.js";
import { Driver } from "../driver.js";
import { Serial } from "../host.js";
import { bytesOf, job, type Loop, pattern, ROUNDS } from "../jobs.js";

const COMMAND = 'AT+CIPSTART="TCP","192.168.1.10",8080\r';
const GREETING = "Température 21 °C 🌡";

/** The last 38 bytes that a port has sent. */
function lastCommand(port: { takeSent(buf: Uint8Array): number }, sent: Uint8Array): Uint8Array {
  port.takeSent(sent);
  return sent;
}

/** Plain code on the SDK's class. Its FIFO has room each time, so it need not wait. */
const plainCommand: Loop = () => {
  const [serial, sent] = [new Serial({}), new Uint8Array(38)];
  return () => {
    for (let i = 0; i < ROUNDS; i++) {
      if (i === ROUNDS - 1) serial.takeSent(sent);
      serial.empty();
      serial.write(ArrayBuffer.fromString(COMMAND));
    }
    return lastCommand(serial, sent);
  };
};

const commandOnSerial = (): Case =>
  job(
    "text-to-serial",
    38,
    () => {
      const uart = new Uart(new ModdableUartPort({ io: Serial, transmit: 17 }));
      const [serial, sent] = [Serial.latest, new Uint8Array(38)];
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          if (i === ROUNDS - 1) serial.takeSent(sent);
          serial.empty();
          writeText(uart, COMMAND);
        }
        return lastCommand(serial, sent);
      };
    },
    plainCommand,
    0.15,
  );

const commandOnDriver = (): Case =>
  job(
    "text-to-driver",
    38,
    () => {
      const [driver, sent] = [new Driver(), new Uint8Array(38)];
      const uart = new Uart(driver.port);
      // It has nothing to empty here, but both sides pay for the call.
      const serial = new Serial({});
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          if (i === ROUNDS - 1) serial.takeSent(sent);
          serial.empty();
          writeText(uart, COMMAND);
        }
        return lastCommand(driver, sent);
      };
    },
    plainCommand,
  );

/** A sink of the user's own, which keeps a count and the last byte. */
class Tally implements Write<never> {
  sum: number = 0;

  write(buf: Uint8Array, offset: number = 0, length: number = buf.length - offset): number {
    this.sum += length + buf[offset + length - 1];
    return length;
  }

  flush(): undefined {
    return undefined;
  }
}

const tallying =
  (pass: (sink: Tally) => void): Loop =>
  () => {
    const sink = new Tally();
    return () => {
      pass(sink);
      return sink.sum;
    };
  };

const toOwnSink = (): Case =>
  job(
    "text-to-any-sink",
    38 + 5,
    tallying((sink) => {
      for (let i = 0; i < ROUNDS; i++) {
        writeText(sink, COMMAND);
        writeFixed(sink, i / 8, 3);
      }
    }),
    tallying((sink) => {
      for (let i = 0; i < ROUNDS; i++) {
        sink.write(new Uint8Array(ArrayBuffer.fromString(COMMAND)));
        sink.write(new Uint8Array(ArrayBuffer.fromString((i / 8).toFixed(3))));
      }
    }),
  );

/** Gives a side a `SliceWriter`, which each job leaves holding `length` bytes. */
const composing =
  (length: number, pass: (out: SliceWriter) => void): Loop =>
  () => {
    const out = new SliceWriter(new Uint8Array(64));
    const made = out.buffer.subarray(0, length);
    return () => {
      pass(out);
      return made;
    };
  };

// The peers of these three stop at a string, which they would still have to convert to send.
const reading = (): Case =>
  job(
    "compose",
    17,
    composing(17, (out) => {
      for (let i = 0; i < ROUNDS; i++) {
        out.clear();
        writeText(out, "temp=");
        writeFixed(out, 21.56 + i / 128, 2);
        writeText(out, " n=");
        writeInteger(out, 1001 + i);
      }
    }),
    () => () => {
      let text = "";
      for (let i = 0; i < ROUNDS; i++) text = `temp=${(21.56 + i / 128).toFixed(2)} n=${1001 + i}`;
      return text;
    },
    1.5,
  );

const columns = (): Case =>
  job(
    "compose-padded",
    18,
    composing(18, (out) => {
      for (let i = 0; i < ROUNDS; i++) {
        out.reset(out.buffer);
        writeHex(out, 0x3ffb0000 + i, 10, true);
        writeInteger(out, -i - 1, 8, PAD_SPACE);
      }
    }),
    () => () => {
      let text = "";
      for (let i = 0; i < ROUNDS; i++)
        text = (0x3ffb0000 + i).toString(16).toUpperCase().padStart(10, "0") + String(-i - 1).padStart(8);
      return text;
    },
  );

const hexDump = (): Case =>
  job(
    "compose-hex-bytes",
    16,
    () => {
      const bytes = pattern(8);
      return composing(16, (out) => {
        for (let i = 0; i < ROUNDS; i++) {
          out.clear();
          writeHexBytes(out, bytes);
        }
      })();
    },
    () => {
      const bytes = pattern(8);
      const pairs = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));
      return () => {
        let text = "";
        for (let i = 0; i < ROUNDS; i++) {
          text = "";
          for (let at = 0; at < 8; at++) text += pairs[bytes[at]];
        }
        return text;
      };
    },
  );

const wideText = (): Case =>
  job(
    "compose-utf8",
    24,
    composing(24, (out) => {
      for (let i = 0; i < ROUNDS; i++) {
        out.clear();
        if (textLength(GREETING) <= out.free) writeText(out, GREETING);
      }
    }),
    () => {
      const out = new Uint8Array(64);
      return () => {
        let length = 0;
        for (let i = 0; i < ROUNDS; i++) {
          const bytes = new Uint8Array(ArrayBuffer.fromString(GREETING));
          if ((length = bytes.length) <= out.length) out.set(bytes);
        }
        return out.subarray(0, length);
      };
    },
  );

const getFields = (): Case =>
  job(
    "get-at-offset",
    11,
    () => {
      const frame = pattern(16);
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++)
          sum += getUint(frame, 1, 4, LITTLE_ENDIAN) + getInt(frame, 5, 2) + getFloat(frame, 8, 4);
        return sum;
      };
    },
    () => {
      const view = new DataView(pattern(16).buffer);
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++)
          sum += view.getUint32(1, true) + view.getInt16(5) + view.getFloat32(8);
        return sum;
      };
    },
  );

const setFields = (): Case =>
  job(
    "set-at-offset",
    10,
    () => {
      const frame = new Uint8Array(16);
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          setUint(frame, 1, i, 4, LITTLE_ENDIAN);
          setInt(frame, 5, -i, 2);
          setFloat(frame, 8, i / 3, 4);
        }
        return frame;
      };
    },
    () => {
      const frame = new Uint8Array(16);
      const view = new DataView(frame.buffer);
      return () => {
        for (let i = 0; i < ROUNDS; i++) {
          view.setUint32(1, i, true);
          view.setInt16(5, -i);
          view.setFloat32(8, i / 3);
        }
        return frame;
      };
    },
  );

const REPLY = "+TEMP: -21.56,1F4a";
const [PREFIX, OK] = ["+TEMP: ", "OK"];

/** Tells a modem's line from OK, and reads its two numbers. */
const parseReply = (): Case =>
  job(
    "compare-and-parse",
    18,
    () => {
      const line = bytesOf(REPLY);
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++)
          if (!equalsText(line, 0, 18, OK) && startsWithText(line, 0, 18, PREFIX)) {
            const comma = findByte(line, 7, 11, COMMA);
            sum += parseDecimal(line, 7, comma - 7) + parseHex(line, comma + 1, 17 - comma);
          }
        return sum;
      };
    },
    () => {
      const line = ArrayBuffer.fromString(REPLY);
      const separator = ",";
      return () => {
        let sum = 0;
        for (let i = 0; i < ROUNDS; i++) {
          const text = String.fromArrayBuffer(line);
          if (text !== OK && text.startsWith(PREFIX)) {
            const comma = text.indexOf(separator);
            sum += Number(text.slice(7, comma)) + parseInt(text.slice(comma + 1), 16);
          }
        }
        return sum;
      };
    },
  );

defineCases(() =>
  [
    commandOnSerial,
    commandOnDriver,
    toOwnSink,
    reading,
    columns,
    hexDump,
    wideText,
    getFields,
    setFields,
    parseReply,
  ].map((make) => make()),
);
