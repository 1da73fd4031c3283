// A port across what the interpreter does to a whole program: `save()`, `load()`, `reset()`, and running out of memory.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { asApp, runEspruino, sourceCommand } from "../../tools/espruino/script.js";
import { runStm32, stm32Unavailable } from "../../tools/espruino/stm32.js";
import { root } from "../../tools/files.js";
import { skipBecause } from "../support/skip.js";
import { needsEspruino } from "./interpreter.js";

const bundled = (contents) =>
  asApp([], { kernels: "espruino", stdin: { contents, loader: "ts", resolveDir: root } });

const IMPORTS = `
  import { LineReader } from "steadyio/codec";
  import { EspruinoUartPort } from "steadyio/espruino";
  import { Uart } from "steadyio/uart";`;

/** The lines that an app printed after "got" or "lost". */
const reports = (output) => output.match(/(got|lost):? .*/g);

describe("a port on Espruino", () => {
  needsEspruino();

  /** Runs `app`, and then each of `steps` five turns later. The count of steps is kept in a file, which `load()` leaves. */
  function run(app, steps) {
    const driver = `var D16,D17;
      function step(){var fs=require("fs"),n=+fs.readFileSync("step");fs.writeFileSync("step",""+(n+1));
        setTimeout(step,10);eval(${JSON.stringify([...steps, "quit()"])}[n/5]||"");}
      setTimeout(step,10);`;
    return reports(runEspruino(sourceCommand(driver + app, { data: { step: "0" } })));
  }
  const send = (line) => `Serial2.inject("${line}\\n")`;

  it("opens once at each start, as the manual shows", async () => {
    const manual = readFileSync(join(root, "docs/espruino.md"), "utf8");
    const app = await bundled(/```ts espruino\n((?:(?!```)[^])*E\.on\("init"[^]*?)```/.exec(manual)[1]);
    const steps = ["save()", send("a"), "save()", send("bb"), "load()", send("ccc")];
    assert.deepEqual(
      run(app, steps).filter((line) => line.startsWith("got")),
      ["got 1", "got 2", "got 3"],
    );
  });

  const OPEN = `${IMPORTS}
    function open() {
      const lines = new LineReader(new Uart(new EspruinoUartPort(Serial2)), { maxLength: 9 });
      lines.subscribe((_frame, length) => print("got", length), (error) => print("lost", error.kind));
    }`;

  it("takes the place of one that was saved open, so that no frame comes twice", async () => {
    const app = await bundled(`${OPEN} global.onInit = open; open();`);
    assert.deepEqual(
      run(app, ["save()", "save()", send("a")]).filter((line) => !line.includes("Overrun")),
      ["lost NotConnected", "lost NotConnected", "got 1"],
    );
  });

  it("that was saved open goes on after a gap", async () => {
    const app = await bundled(`${OPEN} open();`);
    const steps = [send("a"), 'Serial2.inject("to")', "save()", send("rn\\nbb")];
    assert.deepEqual(run(app, steps), ["got 1", "lost Overrun", "got 2"]);
  });

  it("can be opened again after reset()", async () => {
    const app = `${await bundled(`${OPEN} open();`)};
      if (require("Storage").read("again")) setTimeout('${send("a").replace("\\", "\\\\")};setTimeout("",50)',20);
      else setTimeout('require("Storage").write("again","1");reset()',20);`;
    const install = 'E.setBootCode(require("fs").readFileSync("app"),true);load();';
    assert.deepEqual(reports(runEspruino(sourceCommand(install, { data: { app } }))), ["got 1"]);
  });
});

// The Linux build's memory grows for as long as the host has any.
describe("a port on a board that runs out of memory", () => {
  before(function () {
    const reason = stm32Unavailable();
    if (reason) skipBecause(this, reason);
  });

  const HANDLERS = {
    "a subscriber": "lines.subscribe((_frame, length) => onLine(length), onLoss);",
    onReadable: `uart.onReadable = () => {
      for (let result; (result = lines.next()).kind !== "WouldBlock"; ) result.kind ? onLoss(result) : onLine(result);
    };`,
  };
  for (const [name, handler] of Object.entries(HANDLERS))
    it(`reports a gap and reads on, if ${name} takes it all`, async () => {
      const app = await bundled(`${IMPORTS}
          const uart = new Uart(new EspruinoUartPort(Serial2, { baud: 2400, rx: A3, tx: A2 }));
          const lines = new LineReader(uart, { maxLength: 40 });
          let seen = "", latest;
          const note = (event) => event === latest || (seen += latest = event);
          const onLoss = (error) => note(" " + error.kind);
          function onLine(length) {
            note(" " + length);
            if (length !== 3) return;
            for (const hoard = []; ; ) hoard.push("x".repeat(200));
          }
          ${handler}
          setTimeout(() => E.reboot(print("got" + seen)), 16000);`);
      const recording = Buffer.from("a\nbig\n" + `${"x".repeat(30)}\n`.repeat(100) + "ok\n");
      assert.match(reports(runStm32(app, { recording }).output).at(-1), /^got 1 3( Overrun( 30)?)+ 30 2$/);
    });
});
