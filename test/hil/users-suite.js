// What cli.suite.js gives to a mocha of its own, with mocha's default settings.
import assert from "node:assert/strict";
import { useBoard } from "steadyio/hil";

const board = useBoard();

describe("a user's suite", () => {
  const hasty = it("keeps a timeout of its own", () => assert.ok(board.units.length > 0)).timeout(500);

  it("finds the sensor", async function () {
    console.log(`source: ${board.source}, timeouts: ${this.timeout()} ${hasty.timeout()}`);
    assert.ok(await board.i2c().probe(0x48));
  });
});
