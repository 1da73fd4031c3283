// What the bundler drops and renames of the library, and that what is left still runs.
import assert from "node:assert/strict";
import { asApp, runEspruino, sourceCommand } from "../../tools/espruino/script.js";
import { root } from "../../tools/files.js";
import { needsEspruino } from "./interpreter.js";

function bundled(body) {
  const contents = `import { RingBuffer } from "steadyio"; const ring = new RingBuffer(4); ${body}`;
  return asApp([], { kernels: "espruino", stdin: { contents, resolveDir: root } });
}

const printedBy = async (body, after = "") =>
  runEspruino(sourceCommand((await bundled(body)) + after)).trim();

describe("pruning", () => {
  it("drops the methods that nothing reachable names, and shortens private names", async () => {
    const code = await bundled("print(ring.readReady());");
    assert.match(code, /readReady/);
    assert.doesNotMatch(code, /checkWritable|peek|whenEmpty/);
  });

  describe("keeps", () => {
    needsEspruino();

    it("a method that is named by text, or by a name made at run time", async () => {
      assert.equal(
        await printedBy('const { readReady } = ring; print(ring["free"], readReady.call(ring));'),
        "4 false",
      );
      assert.equal(await printedBy('print(ring[atob("d3JpdGVSZWFkeQ==")]());'), "true");
    });

    it("a kernel that is the method of several classes, of which only one is used", async () => {
      const body = `import { SliceWriter } from "steadyio"; print(new SliceWriter(new Uint8Array(3)).write(new Uint8Array(2)));`;
      assert.equal(await printedBy(body), "2");
    });

    it("the whole API of an object that leaves the bundle", async () => {
      assert.equal(await printedBy("global.ring = ring;", ";print(ring.writeReady(), ring.free);"), "true 4");
    });

    it("the names of public fields where the app lists them", async () => {
      const body =
        'import { Uart } from "steadyio/uart"; print(Object.keys(new Uart({ listen() {} })).join());';
      assert.match(await printedBy(body), /overruns/);
    });

    it("an app's own members, and the methods that its subclass overrides", async () => {
      const body = `class Mine extends RingBuffer { clear() { this.whenEmpty2 = 1; super.clear(); } }
        const mine = new Mine(2); mine.write(new Uint8Array(1)); mine.clear();
        print(mine.length, JSON.stringify({ setSpan: 1 }));`;
      assert.equal(await printedBy(body), '0 {"setSpan":1}');
    });
  });
});
