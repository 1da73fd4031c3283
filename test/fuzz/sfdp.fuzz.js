import { isError } from "steadyio";
import { parseSfdp } from "steadyio/flash";
import { basicTable, otherTable, sfdpOf } from "../flash/sfdp-tables.js";
import { erase, rig } from "../flash/support.js";
import { ok } from "../support/assert.js";

export const seeds = [
  sfdpOf([basicTable({ words: 9, minor: 0 })]),
  sfdpOf([
    basicTable({ density: 0x80000020, addressBytes: 1 }),
    otherTable(0xff84, [0x43, 0x06, 0, 0, 0x21, 0xdc, 0xff, 0xff]),
    otherTable(0xff81, [0xff, 0, 0, 0xff, 0xf3, 0xff, 0x0f, 0]),
  ]),
].map((dump) => dump.slice(0, 0x90));

export function run(input) {
  const geometry = parseSfdp(input);
  if (isError(geometry)) ok(geometry.kind === "InvalidData");
  else ok(geometry.pageSize >= 1 && geometry.size % geometry.eraseTypes[0].size === 0);
  // The driver reads more of the tables than `parseSfdp` does.
  const { flash, clock } = rig({ size: 0x1000, sfdp: input, fourByte: "opcodes" });
  if (flash.open()) return;
  ok(flash.size > 0 && flash.size % flash.eraseSize === 0);
  if (flash.eraseSize <= 0x10000) erase(flash, clock, 0, flash.eraseSize);
}
