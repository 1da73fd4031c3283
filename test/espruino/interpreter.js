import assert from "node:assert/strict";
import { espruinoUnavailable, runEspruino } from "../../tools/espruino/script.js";
import { skipBecause } from "../support/skip.js";

/** Skips the enclosing mocha suite if there is no interpreter. */
export function needsEspruino() {
  before(function () {
    const reason = espruinoUnavailable();
    if (reason) skipBecause(this, reason);
  });
}

/** Runs a command that ends with the test runner's tally, and returns how many tests passed. */
export function expectAllPassed(command) {
  const output = runEspruino(command);
  // A promise that never settles ends the script early, with no tally.
  const tally = /^([1-9]\d*) passed, 0 failed$/m.exec(output);
  assert.ok(tally, output || "the interpreter ended with no tally");
  return Number(tally[1]);
}
