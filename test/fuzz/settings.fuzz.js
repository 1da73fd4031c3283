import { unwrap } from "steadyio";
import { FlashSettings, SettingNotFound, SettingsDamaged } from "steadyio/flash";
import { SimNorFlash } from "steadyio/sim";
import { finish, record, settled } from "../flash/support.js";
import { deepEqual, equal, ok } from "../support/assert.js";

const OPTIONS = { capacity: 100, maxLength: 24 };
const blankFlash = () => new SimNorFlash({ size: 512, eraseSize: 256 });

export const seeds = [3, 5, 20].map((count) => {
  const flash = blankFlash();
  const settings = new FlashSettings(flash, OPTIONS);
  unwrap(settings.mount());
  for (let i = 0; i < count; i++)
    unwrap(settled(() => (i % 5 === 4 ? settings.remove(0) : settings.set(i % 3, record(i)))));
  return flash.storage;
});

function contentOf(settings) {
  const value = new Uint8Array(24);
  const content = [];
  for (let key = settings.nextKey(); key !== SettingNotFound; key = settings.nextKey(key))
    ok(
      content.push([key, value.subarray(0, unwrap(settings.get(key, value))).join()]) <= 25,
      "the list ends",
    );
  return content;
}

/** Takes the input as an image, and then its last bytes as changes to make. */
export function run(input) {
  const flash = blankFlash();
  flash.storage.set(input.subarray(0, flash.size));
  const settings = new FlashSettings(flash, OPTIONS);
  const error = settings.mount();
  if (error && error !== SettingsDamaged) unwrap(settings.startFormat() || finish(settings));
  const expected = new Map(contentOf(settings));
  let changed = false;
  for (const byte of input.subarray(-6)) {
    const [key, value] = [(byte + input.length) % 5, record(byte + expected.size)];
    const result = settled(() => (byte % 4 ? settings.set(key, value) : settings.remove(key)));
    if (typeof result === "object") continue;
    changed = true;
    if (byte % 4) expected.set(key, value.join());
    else expected.delete(key);
  }
  // Whatever the flash held, what was acknowledged is there after a restart.
  if (changed) equal(settings.mount(), undefined);
  deepEqual(
    contentOf(settings),
    [...expected].sort(([a], [b]) => a - b),
  );
}
