// A log's sector labels state its geometry and their own place in it, so the user need not.
import { Crc, CRC32 } from "../../src/codec/index.js";
import { FlashLog } from "../../src/flash/index.js";
import { LOG_KIND } from "../../src/flash/stores/flash-log.js";
import { labelOffset, LogLabel } from "../../src/flash/stores/log-label.js";
import { MAX_SECTOR_SIZE } from "../../src/flash/stores/log-store.js";
import { hexNumber } from "../../hardware-test/client/text.js";
import { SimNorFlash } from "../../targets/sim/index.js";

const MAGIC = Buffer.alloc(4);
MAGIC.writeUInt32LE(LOG_KIND.magic);

interface Place {
  readonly start: number;
  readonly size: number;
  readonly writeSize: number;
  readonly sectorSize: number;
}

function alignmentOf(address: number): number {
  return address ? address & -address : Infinity;
}

/** Where the log lies that the label at `at` belongs to, if it is a label. The image begins at address `base`. */
function placeFromLabel(label: LogLabel, at: number, base: number): Place | undefined {
  if (!label.decode(at)) return undefined;
  if (label.version > LOG_KIND.version) throw new Error("the log has a newer format: upgrade steadyio");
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

function findPlaces(image: Buffer, base: number): Place[] {
  const label = new LogLabel(image, new Crc(CRC32), LOG_KIND);
  const places: Place[] = [];
  for (let at = image.indexOf(MAGIC); at >= 0;) {
    const place = placeFromLabel(label, at, base);
    if (place) places.push(place);
    at = image.indexOf(MAGIC, Math.max(at + 1, place ? place.start + place.size : 0));
  }
  return places;
}

/** Finds the one log in an image that begins at address `base`, and mounts it. A blank image holds none. */
export function findLog(bytes: Uint8Array, base: number): FlashLog | undefined {
  const places = findPlaces(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), base);
  const options = ({ start, size }: Place): string =>
    `--address ${hexNumber(Math.max(0, base + start))} --length ${size}`;
  if (!places.length) {
    if (bytes.every((byte) => byte === 0xff)) return undefined;
    throw new Error("found no log: the flash holds other data");
  }
  if (places.length > 1)
    throw new Error(`found ${places.length} logs: choose ${places.slice(0, 8).map(options).join(", or ")}`);
  const [{ start, size, writeSize, sectorSize }] = places;
  if (start < 0 || start + size > bytes.length)
    throw new Error(`found only part of a log of ${size} bytes: read all of it (${options(places[0])})`);
  const storage = bytes.subarray(start, start + size);
  const log = new FlashLog(new SimNorFlash({ storage, writeSize, eraseSize: sectorSize }), { sectorSize });
  const error = log.mount();
  // The advice after the colon is for programs.
  if (error) throw new Error(`cannot read the log: ${error.message.split(":")[0]}`);
  return log;
}
