import { BufferFull, EndOfStream, WouldBlock } from "steadyio";
import { AtCommand, CmeError, CmsError, CommandTooLong, ModemNotReady, UnsafeText } from "steadyio/at";
import { BadField, EmptyField } from "steadyio/codec";
import { BusFailed, ParityError } from "steadyio/hal";
import { deepEqual, equal, ok, throws } from "../support/assert.js";
import { bytesOf, textOf } from "../support/bytes.js";
import { engine } from "../support/engine.js";
import { MAKERS } from "./exchanges.js";
import { modemRig } from "./rig.js";

const OK = "\r\nOK\r\n";

/** Answers a probe, and waits out the quiet after it. */
function recover(rig) {
  equal(rig.wait(510) + rig.sent(), "AT\r");
  equal(rig.hear(OK) + rig.wait(490) + rig.sent(), "");
  return rig.wait(20) + rig.sent();
}

describe("AtClient", () => {
  Object.keys(MAKERS).forEach((maker) =>
    it("follows the exchanges of " + maker + ", however they are split", () => {
      (engine === "espruino" ? [5] : [1, 2, 3, 7, 200]).forEach((chunk) => {
        const options = MAKERS[maker].options;
        const rig = modemRig(Object.assign({ chunk }, options));
        MAKERS[maker].steps.forEach((step) => {
          const payload = step[1].payload;
          const request = rig.begin(step[0], step[1]);
          equal((payload ? request.payload(bytesOf(payload)) : request).send(rig.done), undefined);
          equal(rig.sent(), step[0] + (options.commandEnd || "\r"));
          equal(rig.hear(step[2]), step[3], step[0]);
          if (!payload) return;
          equal(rig.sent(), payload + (step[1].terminator ? "\x1a" : ""));
          equal(rig.hear(step[4]), step[5], step[0]);
        });
      });
    }),
  );

  it("gives the code of a +CME or +CMS error, and the text of a verbose one", () => {
    const rig = modemRig();
    const outcome = (result) => (rig.send("AT"), rig.hear(result + "\r\n"), rig.modem.errorCode);
    equal(outcome("+CME ERROR: 10"), 10);
    equal(rig.error, CmeError);
    equal(outcome("+CMS ERROR:332"), 332);
    equal(rig.error, CmsError);
    equal(outcome("+CME ERROR: SIM busy"), -1);
    equal(outcome("OK"), -1);
  });

  it("writes each kind of argument, and keeps text as text", () => {
    const hostile = 'a",\\;\r\n';
    const line = (escapes, build, text = "AT+X") => {
      const rig = modemRig({ escapes, maxLength: 48 });
      return build(rig.begin(text)).send(rig.done) || rig.sent();
    };
    const all = (request) => request.integer(-5).skip().decimal(1.25, 2).hex(0xab, 4).word("*99#");
    equal(line("hex", all), "AT+X=-5,,1.25,00AB,*99#\r");
    const bytes = bytesOf("xA,");
    equal(
      line("hex", (r) => r.hexBytes(bytes, 1).text(bytes, 1, 1).raw(bytes), "AT+X=1"),
      'AT+X=1,"412c","A",xA,\r',
    );
    equal(
      line("hex", (r) => r.word("555"), "ATD"),
      "ATD555\r",
    );
    equal(
      line("hex", (r) => r.text(hostile)),
      'AT+X="a\\22,\\5C;\\0D\\0A"\r',
    );
    equal(
      line("backslash", (r) => r.text(hostile.slice(0, 5))),
      'AT+X="a\\"\\,\\\\;"\r',
    );
    equal(
      line("backslash", (r) => r.text(hostile)),
      UnsafeText,
    );
    equal(
      line("none", (r) => r.text('"').integer(1)),
      UnsafeText,
    );
    equal(
      line("hex", (r) => r.word("1;+CFUN=0")),
      UnsafeText,
    );
    equal(
      line("hex", (r) => r.text(new Uint8Array(14))),
      CommandTooLong,
    );
    equal(
      line("hex", (r) => r.raw(new Uint8Array(43))),
      CommandTooLong,
    );
    const rig = modemRig();
    ["\x1aAT", "\x1b"].forEach((text) =>
      equal(
        rig.begin("AT+CMGS", { prompt: ">", terminator: 0x1a }).payload(bytesOf(text)).send(rig.done),
        UnsafeText,
      ),
    );
    equal(rig.sent() + rig.wait(2000), "");
  });

  it("reads typed, quoted and grouped fields", () => {
    const buf = new Uint8Array(6);
    const copied = (count) => (typeof count === "number" ? textOf(buf, count) : count);
    let seen;
    const onLine = (line) => {
      seen = [line.count, line.integer(0), line.decimal(1), line.hex(2), line.hex(3), line.equals(5, 'a,"b')];
      ok(line.integer(1) === BadField && line.integer(4) === EmptyField && line.hex(9) === EmptyField);
      ok(line.copyHex(5, buf) === BadField && line.copyText(5, buf, 3) === BufferFull);
      seen.push(copied(line.copyText(6, buf)), copied(line.copyHex(2, buf)), line.offset(0), line.length(9));
      ok(line.enter(7) && !line.enter(3) && line.startsWith("+X:"));
      seen.push(line.count, line.equals(1, "x)y"));
      line.leave();
      seen.push(line.integer(8));
    };
    const rig = modemRig();
    rig.send("AT+X?", { onLine });
    rig.hear('+X: -7, 1.5,"4A4b",0x1F,,"a,"b","\\22\\z",(2,"x)y"),"9"\r\n');
    deepEqual(seen, [9, -7, 1.5, 0x4a4b, 31, true, '"\\z', "JK", 4, 0, 2, true, 9]);
  });

  it("sends one command at a time, after the pause, and not before what had arrived is read", () => {
    const rig = modemRig({ pauseMs: 20 });
    rig.begin("AT+A").send(() => rig.send("AT+B"));
    equal(rig.begin("AT+C").text("x").send(rig.done), WouldBlock);
    ok(rig.modem.busy);
    equal(rig.sent(), "AT+A\r");
    equal(rig.hear(OK + OK) + rig.wait(19) + rig.sent(), "?OK");
    equal(rig.wait(1) + rig.sent(), "AT+B\r");
  });

  it("sees an ERROR straight after a prompt, and stops the payload", () => {
    const payload = bytesOf("AT+CFUN=0\r");
    ["> ERROR\r\n", ">\r\nERROR\r\n"].forEach((reply) => {
      const rig = modemRig();
      rig.begin("AT+S", { prompt: ">" }).payload(payload).send(rig.done);
      equal(rig.hear(reply) + rig.sent(), "Other ERRORAT+S\r");
      equal(rig.send("AT+N") || rig.sent(), "AT+N\r");
    });
    const rig = modemRig({ transmitBuffer: 5 });
    rig.port.room = 5;
    rig.begin("AT+S", { prompt: "@", promptDelayMs: 50 }).payload(payload).send(rig.done);
    equal(rig.hear("@") + rig.wait(60) + rig.hear("\r\nERROR\r\n"), "Other ERROR");
    rig.port.room = Infinity;
    rig.uart.writable();
    equal(rig.sent(), "AT+S\rAT+CF");
    rig.send("AT+N");
    equal(recover(rig), "AT+N\r");
  });

  it("streams data that is larger than its buffers, each way, past the deadline", () => {
    const rig = modemRig({ maxLength: 16, transmitBuffer: 8 });
    const data = "0123456789abcdefOK\r\nOK\r\nOK\r\nOK\r\n!";
    rig.send("AT+R", { reply: "+R:{length},", timeoutMs: 100 });
    let told = rig.hear("+R:33,");
    for (let at = 0; at < data.length; at += 11) told += rig.wait(80) + rig.hear(data.slice(at, at + 11));
    equal(told + rig.hear(OK), "+R:33,[0123456789abcdef]17[OK\r\nOK\r\nOK\r\nOK\r\n]1|[!]done");
    rig.begin("AT+S", { prompt: ">", timeoutMs: 100 }).payload(bytesOf(data)).send(rig.done);
    rig.sent();
    rig.port.room = 0;
    rig.hear(">");
    for (let i = 0; i < 5; i++) {
      equal(rig.wait(80), "");
      rig.port.room = 8;
      rig.uart.writable();
    }
    equal(rig.sent() + rig.hear(OK), data + "done");
  });

  it("does not take a late reply, or its data, for the next command's", () => {
    const rig = modemRig({ urcs: ["+CREG:"] });
    rig.send("AT+R", { reply: ["+R:{length},", "+CREG:"], timeoutMs: 100 });
    equal(rig.wait(110), "TimedOut");
    rig.sent();
    rig.send("AT+N");
    equal(
      rig.wait(300) + rig.hear("+CREG: 1\r\n+R:6," + OK) + rig.sent(),
      "!+CREG: 1|?+R:6,|lost InvalidData",
    );
    equal(rig.hear(OK) + rig.sent(), "AT+N\r");
    equal(rig.hear("ERROR\r\n"), "Other ERROR");
  });

  it("probes if the late reply does not come, and passes over it if it then does", () => {
    const rig = modemRig();
    rig.send("AT+A", { timeoutMs: 100, attempts: 2 });
    equal(rig.wait(110) + rig.sent(), "AT+A\r");
    equal(rig.wait(1100) + rig.sent(), "AT\rAT\r");
    equal(rig.hear(OK) + rig.wait(400) + rig.hear(OK) + rig.wait(400) + rig.hear(OK) + rig.sent(), "");
    equal(rig.wait(510) + rig.sent(), "AT+A\r");
    equal(rig.wait(110), "TimedOut");
    rig.send("AT+B");
    equal(rig.wait(2600), "TimedOut");
    equal(rig.error, ModemNotReady);
    equal(rig.sent().indexOf("+B"), -1);
  });

  it("fails the command at a gap or line error, and recovers", () => {
    [undefined, ParityError].forEach((cause) => {
      const rig = modemRig();
      rig.send("AT+A");
      rig.hear("+A: 1");
      rig.uart.lost(0, cause);
      equal(rig.hear("OK\r\n" + OK) + rig.sent(), "lost Overrun|OverrunAT+A\r");
      rig.send("AT+B");
      equal(recover(rig), "AT+B\r");
      equal(rig.hear(OK), "done");
    });
  });

  it("keeps its place in counted data across a gap, and gives up on data that stalls or is too long", () => {
    const rig = modemRig({ urcs: ["+D,{length}:", "RING"], maxData: 20 });
    rig.hear("+D,12:ab");
    rig.uart.lost(2);
    equal(rig.hear("\r\nRING\r\n+D,1:x"), "[ab]10|lost Overrun|!+D,1:|[x]");
    equal(rig.hear("+D,5:ab") + rig.wait(2020) + rig.hear("RING\r\n"), "!+D,5:[ab]3|lost InvalidData!RING");
    equal(rig.hear("+D,99999999999999999999:"), "lost InvalidData");
  });

  it("reports an overlong line, fails its command at the result, and stays in step", () => {
    const rig = modemRig({ maxLength: 16 });
    rig.send("AT+A");
    equal(rig.hear("+A: 456789012345\r\n+A: 456789012345OK\r\n"), "+A: 456789012345|lost InvalidData");
    equal(rig.hear(OK), "InvalidData OK");
    rig.sent();
    equal(rig.send("AT+B") || rig.sent(), "AT+B\r");
  });

  it("never takes an unawaited text message for a reply", () => {
    const rig = modemRig();
    rig.send("AT");
    equal(rig.hear('\r\n+CMT: "1"\r\nOK\r\n\r\nERROR\r\n'), '?+CMT: "1"|?OK|Other ERROR');
  });

  it("cancels with the command's abort, also at a late prompt", () => {
    const rig = modemRig();
    rig.begin("AT+CMGS", { prompt: ">", terminator: 0x1a }).payload(bytesOf("x")).send(rig.done);
    rig.modem.cancel();
    equal(rig.hear("> ") + rig.sent(), "ConnectionAbortedAT+CMGS\r\x1b\x1b");
  });

  it("hands the Uart over after CONNECT with every byte, and takes it back", () => {
    [1, 64].forEach((chunk) => {
      const rig = modemRig({ chunk });
      const buf = new Uint8Array(8);
      rig
        .begin("ATD", { end: ";\r" })
        .word("1")
        .send(() => rig.modem.pause());
      equal(rig.hear("ATD1;\r\r\nCONNECT 9600\r\n\nOK\r\n"), "");
      equal(textOf(buf, rig.uart.read(buf)), "\nOK\r\n");
      rig.modem.resume();
      rig.send("+++", { end: "", success: [] });
      equal(rig.wait(10) + rig.sent(), "doneATD1;\r+++");
    });
  });

  it("reads a modem that ends its lines with CR", () => {
    const rig = modemRig({ replyEnd: "\r" });
    rig.send("ATID");
    equal(rig.hear("ATID\r3332\rOK\r"), "3332|done");
  });

  it("ends a command with the port, and refuses the next", () => {
    [undefined, BusFailed].forEach((failure) => {
      const rig = modemRig();
      rig.send("AT");
      rig.uart.ended(failure);
      const error = failure || EndOfStream;
      equal(rig.told(), "lost " + error.kind + "|" + error.kind);
      equal(rig.send("AT"), error);
    });
  });

  it("refuses what cannot work, and says why", () => {
    const rig = modemRig();
    throws(() => new AtCommand("AT\r"), "one line");
    throws(() => new AtCommand("AT", { reply: "+A:{len}" }), "pattern");
    throws(() => new AtCommand("AT", { reply: "+A:{length}," }), "onData");
    throws(() => new AtCommand("AT", { terminator: 26 }), "prompt");
    throws(() => rig.send("AT", { prompt: ">" }), "payload");
    throws(() => modemRig({ onLoss: undefined }), "onLoss");
    throws(() => modemRig({ escapes: "c" }), "escapes");
  });
});
