import { equal, ok } from "../support/assert.js";
import { engine } from "../support/engine.js";
import { consoleRig } from "./rig.js";

const UP = "\x1b[A";
const DOWN = "\x1bOB";
const RIGHT = "\x1b[C";
const LEFT = "\x1b[D";

/** What follows the ESC. */
const UNKNOWN = {
  linux: ["[[A", "[[E", "[G", "[P", "[?6c", "[25~"],
  rxvt: ["[11^", "[2$", "[23$", "[7@", "[a", "Oc", "\x1b[11~", "\x1bOp"],
  xterm: [
    "OP",
    "O2Q",
    "O1;5R",
    "O ",
    "[1;2S",
    "[27;5;13~",
    "[97;5u",
    "[I",
    "[24;80R",
    "[>41;390;0c",
    "[?1;2$y",
  ],
  "xterm's strings": ["]11;rgb:00/00/00\x07", "]l\xc3\xa9\ta\x1b\\", "P>|XTerm(390)\x1b\\", "_Gi=1;OK\x1b\\"],
  mouse: [
    "[M !!",
    "[M#\x7f\x00",
    "[M \xff\xe0",
    "[M \xc2\xa1\xc3\x80",
    "[<0;9;9M",
    "[32;9;9M",
    "[t!!",
    "[T!!!!!!",
  ],
  putty: ["O[", "?p", "/Z", "[4;2$y", "[1\x13\x117~"],
  "minicom and screen": ["[16~", "[?1;2c", "[>83;40900;0c", "[0n", "(B"],
  alt: ["b", ".", " ", "\xc3\xa9"],
};

function terminalRig(options) {
  const rig = consoleRig(Object.assign({ isTerminal: true }, options));
  /** What the command printed, once `keys` and Enter have been typed. */
  rig.enter = (keys) => {
    rig.type(keys);
    return rig.type("\r").slice(2, -4);
  };
  return rig;
}

describe("Console on a terminal", () => {
  it("prompts, echoes and ends lines with CRLF", () => {
    const { type, greeting } = terminalRig({ prompt: "$ " });
    equal(greeting, "$ ");
    equal(type("count 2\r"), "count 2\r\n0\r\n1\r\n$ ");
    equal(type("\n"), "", "the rest of a split CRLF");
  });

  it("takes a line that is typed after an overlong one has been rubbed out", () => {
    const { enter } = terminalRig({ maxLength: 5 });
    equal(enter("abcdef\b\b\b\b\bint 7"), "7");
  });

  it("rubs out with backspace and DEL, a whole character at a time, and never the prompt", () => {
    const { type, enter } = terminalRig();
    equal(type("\bx\x7f\x7f"), "x\b \b");
    equal(enter("echo a\xe2\x82\xac\bb"), "[ab]");
  });

  it("drops the line at Ctrl-U and Ctrl-C", () => {
    const { type, enter } = terminalRig();
    equal(enter("nonsense\x15echo a"), "[a]");
    equal(type("int\x03"), "int^C\r\n> ");
    equal(enter("echo b"), "[b]");
  });

  it("moves with the arrows, Home and End, and deletes to the right", () => {
    const { type, enter } = terminalRig();
    type("echo \xc3\xa9c" + LEFT);
    equal(type(LEFT), "\r\x1b[K> echo \xc3\xa9c\x1b[2D");
    equal(enter("a" + RIGHT + "b" + RIGHT + RIGHT + "d"), "[a\xc3\xa9bcd]");
    equal(enter("xcho 1\x1b[H" + LEFT + "\x1b[3~e\x1b[4~2\x01\x053"), "[123]");
  });

  it("passes over other keys, and never echoes a control byte", () => {
    const { type } = terminalRig();
    equal(type("a\x00\x07\x0c\x1b[15~\x1b[200~\x1b[?1;2cb\x1bxc\x04"), "abc");
    equal(type("\x9b\xc2\x9b\x1b[\r"), "\r\nerror: line skipped: byte 0x9b is not printable UTF-8\r\n> ");
  });

  it("types nothing for any key or reply that it does not know", () => {
    const { type, enter } = terminalRig({ baud: 1e6 });
    type("int 5\r");
    Object.keys(UNKNOWN).forEach((terminal) =>
      UNKNOWN[terminal].forEach((keys) => equal(type("\x1b" + keys + "1"), "1", terminal + " " + keys)),
    );
    equal(enter("\x15int 1\x1b]0;torn"), "1");
  });

  it("takes an ESC that nothing follows for a key of its own", () => {
    const { type, clock } = terminalRig();
    equal(type("\x1b") + type("a"), "");
    type("\x1b");
    clock.run(500);
    equal(type("a"), "a");
  });

  it("gives the port a paste's echo and answers in blocks", () => {
    const { type, port } = terminalRig();
    const write = port.write;
    let writes = 0;
    // On a board the prototype is frozen, so its method cannot be shadowed by assigning.
    Object.defineProperty(port, "write", {
      value: (buf, offset, length) => (writes++, write.call(port, buf, offset, length)),
    });
    equal(type("echo abc def\rint 12345\r").length, 48);
    equal(writes, 1);
  });

  it("keeps a fixed history without repeats, and returns to the unfinished line", () => {
    const { type, enter } = terminalRig({ history: 2 });
    equal(type(UP + DOWN), "");
    type("echo 1\recho 2\recho 3\recho 3\r\r");
    equal(enter(UP + UP + UP + UP), "[2]");
    equal(enter(UP + UP + "4"), "[34]");
    equal(enter("echo 5" + UP + UP + DOWN + DOWN + DOWN), "[5]");
    const none = terminalRig({ history: 0 });
    none.type("echo 1\r");
    equal(none.type(UP), "");
  });

  it("does not let the history turn an overlong line into a shorter one", () => {
    const { type, enter } = terminalRig({ maxLength: 6 });
    type("int 1\r");
    equal(enter("int 123" + UP + DOWN), "error: line skipped: longer than 6 bytes");
    equal(enter(UP), "1");
  });

  it("completes a name, lists the choices where names part, and keeps the line", () => {
    const { type, enter } = terminalRig();
    equal(type("l\t"), "led ");
    equal(type("\t"), "\r\nled level <share>  dim\r\nled mode <off|on>  switch\r\n> led ");
    equal(type("m\t"), "mode ");
    equal(enter("on"), "1");
    equal(enter("echo\ta\tb"), "[a][b]");
  });

  it("ends at Ctrl-D only on an empty line, and only if someone listens", () => {
    let ends = 0;
    const { type } = terminalRig({ onEnd: () => ends++ });
    type("a\x04");
    equal(ends, 0);
    equal(type("\b\x04"), "\b \b\r\n");
    equal(ends, 1);
    equal(terminalRig().enter("\x04echo a"), "[a]");
  });

  it("runs a pasted script whole: 100 lines, or 10 on Espruino", () => {
    const { type, uart } = terminalRig({ receiveBuffer: 1024 });
    const prefix = "int    0000";
    let script = "";
    let expected = "";
    for (let i = 0; i < (engine === "espruino" ? 10 : 100); i++) {
      script += prefix + i + "\r\n";
      expected += prefix + i + "\r\n" + i + "\r\n> ";
    }
    ok(type(script) === expected);
    equal(uart.dropped, 0);
  });
});
