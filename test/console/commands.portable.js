import { NoAcknowledge, WouldBlock, writeText } from "steadyio";
import { BusFailed, ParityError } from "steadyio/hal";
import { deepEqual, equal, ok, throws } from "../support/assert.js";
import { engine } from "../support/engine.js";
import { consoleRig } from "./rig.js";

const command = (name, run, more) => Object.assign({ name, help: "", run }, more);

describe("Console commands", () => {
  it("neither echo nor prompt when the port is no terminal", () => {
    const { type, greeting } = consoleRig();
    equal(greeting + type("echo a\necho b\recho c\r\n\n  \n# echo d\n"), "[a]\n[b]\n[c]\n");
  });

  it("take quoted, empty and tab-separated words", () => {
    const { type } = consoleRig();
    equal(type("  echo\t'a  \"b' \"\" x'y z'#\n"), '[a  "b][][xy z#]\n');
    equal(type('echo "a\\"b\\\\c\\d" e\\\n'), '[a"b\\c\\d][e\\]\n');
    equal(type("echo 'a\necho b\n"), "error: a quote is not closed\n[b]\n");
  });

  it("take decimal, negative and hexadecimal numbers", () => {
    const { type } = consoleRig();
    equal(type("int 010\nint -12\nint +0XfF\nint -0x10\nint -0\n"), "10\n-12\n255\n-16\n0\n");
    equal(type("int 0xffffffff\nint 9007199254740991\n"), "4294967295\n9007199254740991\n");
    equal(type("led level .25\nled mode on\n"), "0.25\n1\n");
    ["1.5", "0x", "0x1g", "-", "--1", "1e3", "12a", "9007199254740993", "0x20000000000000"].forEach((word) =>
      equal(type("int " + word + "\n"), 'error: n must be an integer, not "' + word + '"\nusage: int <n>\n'),
    );
  });

  it("say what is wrong with a line, and do not run", () => {
    const { type } = consoleRig();
    equal(type("le\n"), 'error: unknown command "le": try help\n');
    equal(type("'led mode' on\n"), 'error: unknown command "led mode on": try help\n');
    equal(type("echoes\n"), 'error: unknown command "echoes": try help\n');
    equal(type("int\n"), "error: n is missing\nusage: int <n>\n");
    equal(type("int 1 2 3 4 5 6 7\n"), "error: too many arguments\nusage: int <n>\n");
    ok(type("int ''\n").indexOf('not ""') > 0);
    equal(type("led level 2\n").split("\n")[0], 'error: share must be a number from 0 to 1, not "2"');
    equal(type("led mode o\n"), 'error: mode must be one of off, on, not "o"\nusage: led mode <off|on>\n');
  });

  it("list the forms of a longer command, for its first words", () => {
    const run = () => undefined;
    const { type } = consoleRig({
      commands: ["set a x", "set a y", "set b", "settle"].map((n) => command(n, run)),
    });
    const listed = (line) => type(line).replace(/ *\n/g, ";");
    equal(listed("set\n"), "set a x;set a y;set b;");
    equal(listed("set  a\n"), "set a x;set a y;");
    equal(listed("set a z 1\n"), 'error: unknown command "set a z 1": try one of these;set a x;set a y;');
  });

  it("hold text to its length in bytes", () => {
    const parameters = [{ name: "id", type: "text", maxLength: 3 }];
    const { type } = consoleRig({
      commands: [command("name", (_, out) => writeText(out, "ok"), { parameters })],
    });
    equal(type("name abc\nname ''\n"), "ok\nok\n");
    equal(
      type("name ab\xc3\xa9\n"),
      'error: id must be at most 3 bytes long, not "ab\xc3\xa9"\nusage: name <id>\n',
    );
    parameters[0].type = "integer";
    throws(() => consoleRig({ commands: [command("a", () => undefined, { parameters })] }), "only text");
  });

  it("name a line error, and skip the line that it tore", () => {
    const { type, port } = consoleRig();
    port.playError(ParityError);
    equal(type("echo a\n").split("\n")[0], "error: input was lost: parity error");
  });

  it("skip an overlong line whole, and run the next", () => {
    const { type } = consoleRig({ maxLength: 8 });
    equal(type("echo abc\necho abcd\necho a\n"), "[abc]\nerror: line skipped: longer than 8 bytes\n[a]\n");
  });

  it("skip a line with a control byte or bad UTF-8, and pass good UTF-8", () => {
    const { type } = consoleRig();
    const skipped = (hex) => "error: line skipped: byte 0x" + hex + " is not printable UTF-8\n";
    equal(type("echo \x1b[2J\n"), skipped("1b"));
    equal(type("ec\x00ho\n"), skipped("00"));
    equal(type("echo \xc2\x9b\n"), skipped("9b"));
    equal(type("echo caf\xe9\n"), skipped("e9"));
    equal(type("echo \xed\xa0\x80\n"), skipped("80"));
    equal(type("\xef\xbb\xbfecho \xc3\xa9\xf0\x9f\x98\x80\n"), "[\xc3\xa9\xf0\x9f\x98\x80]\n");
  });

  it("generate help, for all or some", () => {
    const { type } = consoleRig();
    const rows = type("help\n").split("\n");
    equal(rows.length, 7);
    equal(rows[0], "echo [a] [b] [c]   repeat");
    equal(type("help led\n"), "led level <share>  dim\nled mode <off|on>  switch\n");
    equal(type("help led mode\n"), "led mode <off|on>  switch\n");
    equal(type("help x\n"), "error: no command begins that way\n");
  });

  it("prefer the longest name", () => {
    const say = (name) => command(name, (args, out) => writeText(out, name));
    const { type } = consoleRig({ commands: [say("a b"), say("a"), say("a b c")] });
    equal(type("a b\na b c\na\n"), "a b\na b c\na\n");
  });

  it("continue long output through a tiny transmit ring, with typed-ahead lines in order", () => {
    const count = engine === "espruino" ? 50 : 999;
    let expected = "";
    for (let i = 0; i < count; i++) expected += i + "\n";
    const { type } = consoleRig({ transmitBuffer: 1 });
    equal(type("count " + count + "\necho done\n"), expected + "[done]\n");
  });

  it("print a returned error or an exception, and carry on", () => {
    const commands = [
      command("fail", (args, out) => writeText(out, "part") && NoAcknowledge),
      command("slip", (args) => args.value(0)),
    ];
    const { type } = consoleRig({ commands });
    equal(type("fail\n"), "part\nerror: " + NoAcknowledge.message + "\n");
    equal(type("slip\nfail\n").indexOf("error: index must be"), 0);
  });

  it("report a step that writes more than its room", () => {
    let cancelled = 0;
    const run = (args, out) => out.write(new Uint8Array(301)) && WouldBlock;
    const commands = [command("flood", run, { cancel: () => cancelled++ })];
    const { type } = consoleRig({ commands, maxOutput: 300 });
    equal(type("flood\n"), "error: output is missing: the command wrote more than 300 bytes in one step\n");
    equal(cancelled, 1);
  });

  it("stop at Ctrl-C wherever it lies in the ring, and drop only the input before it", () => {
    let cancelled = 0;
    const commands = [
      command("wait", () => WouldBlock, { cancel: () => cancelled++ }),
      command("hi", (args, out) => writeText(out, "hi\n")),
    ];
    const { type } = consoleRig({ commands, receiveBuffer: 7 });
    for (let i = 1; i <= 7; i++) {
      equal(type("wait\n") + type("hi\n"), "");
      equal(type("\x03hi\n"), "error: interrupted\nhi\n");
      equal(cancelled, i);
    }
  });

  it("survive a command whose cancel throws", () => {
    const cancel = () => {
      throw new Error("stuck");
    };
    const { type } = consoleRig({ commands: [command("wait", () => WouldBlock, { cancel })] });
    type("wait\n");
    equal(type("\x03"), "error: interrupted\nerror: stuck\n");
  });

  it("report a last line that has nothing printable, and no end", () => {
    const { type, uart } = consoleRig();
    type(new Uint8Array([0xff]));
    uart.ended();
    equal(type("#"), "error: line skipped: byte 0xff is not printable UTF-8\n");
  });

  it("never join the two sides of lost input", () => {
    const { type, uart } = consoleRig();
    type("echo a");
    uart.lost(3);
    equal(
      type("echo b\necho c\n"),
      "error: input was lost: send more slowly, or enlarge the receive buffer\n" +
        "error: line skipped: its start may have been lost\n[c]\n",
    );
  });

  it("leave time for other work, however much a command writes", () => {
    let steps = 0;
    const { clock, uart } = consoleRig({
      commands: [command("x", (args, out) => (steps++, clock.delay(1), writeText(out, "."), WouldBlock))],
    });
    uart.received(new Uint8Array([0x78, 0x0a]), 0, 2);
    equal(steps, 2);
  });

  it("run a last line with no end, and then end once", () => {
    const ends = [];
    const { type, uart } = consoleRig({ onEnd: (error) => ends.push(error || "end") });
    type("count 3");
    uart.ended();
    equal(type(""), "0\n1\n2\n");
    deepEqual(ends, ["end"]);
  });

  it("end with the port's failure", () => {
    const ends = [];
    consoleRig({ onEnd: (error) => ends.push(error) }).uart.ended(BusFailed);
    deepEqual(ends, [BusFailed]);
  });

  it("fall silent when closed, and leave the input to others", () => {
    const { type, uart, cli } = consoleRig();
    cli.close();
    cli.close();
    equal(type("help\n"), "");
    equal(uart.read(new Uint8Array(8)), 5);
  });

  it("refuse a table that cannot work", () => {
    const using = (commands) => () => consoleRig({ commands });
    const run = () => undefined;
    throws(using([command("help", run)]), "two commands named help");
    ["", "a  b", "a\n", "#a"].forEach((name) => throws(using([command(name, run)]), "name"));
    throws(using([command("a")]), "run function");
    throws(using([command("a", run, { parameters: [{ name: "n", type: "int" }] })]), "unknown type");
    const parameters = [
      { name: "n", type: "text", optional: true },
      { name: "m", type: "text" },
    ];
    throws(using([command("a", run, { parameters })]), "come last");
    throws(() => consoleRig({ maxLength: 0 }), "maxLength");
  });
});
