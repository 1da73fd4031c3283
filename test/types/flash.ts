import { isError, type IoError, type Read, readExact, type Seek, type Write } from "steadyio";
import {
  FlashLog,
  FlashLogReader,
  FlashRegion,
  FlashStream,
  type NorFlash,
  parseSfdp,
  type SpiNor,
} from "steadyio/flash";
import { SimNorFlash } from "steadyio/sim";

declare const chip: SpiNor;
declare const buf: Uint8Array;

export const flashes: NorFlash[] = [chip, new SimNorFlash(), new FlashRegion(chip, { address: 0 })];
export const stream: Read & Write & Seek = new FlashStream(chip);

// @ts-expect-error a stream on flash gives WouldBlock during an erase
readExact(new FlashStream(chip), buf);
// @ts-expect-error only open() sets the size
chip.size = 1;

const geometry = parseSfdp(buf);
// @ts-expect-error the result may be an error
export const unchecked: number = geometry.size;
export const size: number | IoError = isError(geometry) ? geometry : geometry.size;

// @ts-expect-error there are two choices
new FlashLog(chip, { whenFull: "wrap" });

const reader = new FlashLogReader(new FlashLog(chip));
// @ts-expect-error the length may be an error
reader.frame.subarray(0, reader.next());
// @ts-expect-error seek() checks a position, and assigning would not
reader.position = 0;
