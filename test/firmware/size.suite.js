import assert from "node:assert/strict";
import { addedRom, GPS_ROM_BUDGET, imagesUnavailable } from "../../tools/moddable/size.js";
import { skipBecause } from "../support/skip.js";

describe("the README's GPS app, bundled and linked for an RP2040", () => {
  it(`adds at most ${GPS_ROM_BUDGET} bytes of ROM`, function () {
    if (imagesUnavailable()) skipBecause(this, imagesUnavailable());
    const added = addedRom()["gps-bundled"];
    assert.ok(added > 0 && added <= GPS_ROM_BUDGET, `it adds ${added} bytes`);
  });
});
