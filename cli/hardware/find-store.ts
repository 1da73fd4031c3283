// A store's sector labels state its geometry and their own place in it, so the user need not.
import { Crc, CRC32 } from "../../src/codec/index.js";
import { FlashLog, FlashSettings, SettingsDamaged } from "../../src/flash/index.js";
import { LOG_KIND } from "../../src/flash/stores/flash-log.js";
import { labelOffset, LogLabel, type StoreKind } from "../../src/flash/stores/log-label.js";
import { MAX_SECTOR_SIZE } from "../../src/flash/stores/log-store.js";
import { MAX_VALUE_LENGTH, SETTINGS_KIND } from "../../src/flash/stores/settings.js";
import type { IoError } from "../../src/index.js";
import { hexNumber } from "../../hardware-test/client/text.js";
import { SimNorFlash } from "../../targets/sim/index.js";

interface Place {
  readonly start: number;
  readonly size: number;
  readonly writeSize: number;
  readonly sectorSize: number;
}

function alignmentOf(address: number): number {
  return address ? address & -address : Infinity;
}

/** Where the store lies that the label at `at` belongs to, if it is a label. The image begins at address `base`. */
function placeFromLabel(label: LogLabel, at: number, base: number): Place | undefined {
  if (!label.decode(at)) return undefined;
  const { writeSize, sectorSize, sectorCount, sequence } = label;
  if (!writeSize || !sectorCount || !sectorSize || sectorSize > MAX_SECTOR_SIZE || sectorSize % writeSize)
    return undefined;
  const [ifFirst, ifSecond] = [0, 1].map(
    (copy) => at - labelOffset(writeSize, copy) - (sequence % sectorCount) * sectorSize,
  );
  // A sector has two copies of its label. If no other follows this one, the rounder start tells which it is.
  const isFirst =
    label.decode(at + ifFirst - ifSecond) || alignmentOf(base + ifFirst) >= alignmentOf(base + ifSecond);
  return { start: isFirst ? ifFirst : ifSecond, size: sectorCount * sectorSize, writeSize, sectorSize };
}

function findPlaces(image: Buffer, base: number, kind: StoreKind, noun: string): Place[] {
  const magic = Buffer.alloc(4);
  magic.writeUInt32LE(kind.magic);
  const label = new LogLabel(image, new Crc(CRC32), kind);
  const places: Place[] = [];
  for (let at = image.indexOf(magic); at >= 0;) {
    if (label.decode(at) && label.version > kind.version)
      throw new Error(`the ${noun} has a newer format: upgrade steadyio`);
    const place = placeFromLabel(label, at, base);
    if (place) places.push(place);
    at = image.indexOf(magic, Math.max(at + 1, place ? place.start + place.size : 0));
  }
  return places;
}

/** Finds the one store of a kind in an image that begins at address `base`, as flash with a sector for a block. */
function findFlash(bytes: Uint8Array, base: number, kind: StoreKind, noun: string): SimNorFlash | undefined {
  const places = findPlaces(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), base, kind, noun);
  const options = ({ start, size }: Place): string =>
    `--address ${hexNumber(Math.max(0, base + start))} --length ${size}`;
  if (!places.length) {
    if (bytes.every((byte) => byte === 0xff)) return undefined;
    throw new Error(`found no ${noun}: the flash holds other data`);
  }
  if (places.length > 1)
    throw new Error(
      `found ${places.length} ${noun}s: choose ${places.slice(0, 8).map(options).join(", or ")}`,
    );
  const [{ start, size, writeSize, sectorSize }] = places;
  if (start < 0 || start + size > bytes.length)
    throw new Error(`found only part of a ${noun} of ${size} bytes: read all of it (${options(places[0])})`);
  return new SimNorFlash({ storage: bytes.subarray(start, start + size), writeSize, eraseSize: sectorSize });
}

function refuse(noun: string, error: IoError): never {
  // The advice after the colon is for programs.
  throw new Error(`cannot read the ${noun}: ${error.message.split(":")[0]}`);
}

/** Finds the one log in an image that begins at address `base`, and mounts it. A blank image holds none. */
export function findLog(bytes: Uint8Array, base: number): FlashLog | undefined {
  const flash = findFlash(bytes, base, LOG_KIND, "log");
  const log = flash && new FlashLog(flash, { sectorSize: flash.eraseSize });
  const error = log?.mount();
  return error ? refuse("log", error) : log;
}

/** The same for a settings store. */
export function findSettings(
  bytes: Uint8Array,
  base: number,
): { settings: FlashSettings; damaged: boolean } | undefined {
  const flash = findFlash(bytes, base, SETTINGS_KIND, "settings store");
  if (!flash) return undefined;
  const sectorSize = flash.eraseSize;
  const settings = new FlashSettings(flash, {
    sectorSize,
    capacity: sectorSize,
    maxLength: MAX_VALUE_LENGTH,
  });
  const error = settings.mount();
  return error && error !== SettingsDamaged ? refuse("settings", error) : { settings, damaged: !!error };
}
