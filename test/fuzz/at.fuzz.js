import assert from "node:assert/strict";
import { MAKERS } from "../at/exchanges.js";
import { modemRig } from "../at/rig.js";
import { bytesOf, textOf } from "../support/bytes.js";

const makers = Object.values(MAKERS);
const urcs = makers.flatMap((maker) => maker.options.urcs);
const reply = ['+USORD: {},{length},"', "+QIRD: {length}\r\n", "+CMGL:", "*"];

export const seeds = makers.flatMap(({ steps }) => steps.map((step) => bytesOf(step[2] + (step[4] ?? ""))));

function readFields(line) {
  const buf = new Uint8Array(line.end);
  for (let i = 0; i <= line.count; i++) {
    assert.ok(line.offset(i) + line.length(i) <= line.end);
    assert.ok(!(line.copyText(i, buf) > line.length(i)));
    for (const value of [line.integer(i), line.decimal(i), line.hex(i), line.copyHex(i, buf)])
      assert.ok(!Number.isNaN(value));
  }
}

/** The handlers get the same however the input is split. Each command ends once, and a later one succeeds. */
export function run(input) {
  const told = [input.length, 1 + (input.length % 7)].map((chunk) => {
    const rig = modemRig({ urcs, maxLength: 64, probeMs: 20, stallMs: 20, onOtherLine: readFields });
    rig.send("AT", { reply, timeoutMs: 20 });
    const parts = [];
    for (let at = 0; at < input.length; at += chunk)
      parts.push(rig.hear(textOf(input.subarray(at, at + chunk))));
    parts.push(rig.wait(80));
    assert.equal(rig.modem.busy, false);
    // A line or a text message may have been left open.
    rig.hear("\r\n\r\n\r\n");
    rig.wait(40);
    rig.sent();
    rig.send("AT+N");
    for (let i = 0; i < 20 && rig.modem.busy; i++) {
      if (rig.sent()) rig.hear("\r\nOK\r\n");
      rig.wait(10);
    }
    assert.deepEqual([rig.modem.busy, rig.error], [false, undefined]);
    return parts.filter(Boolean).join("|");
  });
  assert.equal(told[1], told[0]);
}
