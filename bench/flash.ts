// What the flash drivers cost on the simulated bus. These are counts and virtual time, so every run gives the same.
import { type IoError, unwrap, WouldBlock } from "steadyio";
import { FlashLog, SpiNor } from "steadyio/flash";
import { SpiDevice } from "steadyio/hal";
import { SimClock, SimFlashChip, SimNorFlash, SimSpiBus } from "steadyio/sim";

/** One measured figure. */
export interface FlashFigure {
  readonly label: string;
  readonly value: number;
  readonly unit: string;
}

interface Board {
  readonly clock: SimClock;
  readonly bus: SimSpiBus;
  readonly chip: SimFlashChip;
  readonly flash: SpiNor;
}

const MIB = 0x100000;
const RECORD_SIZE = 16;

function openBoard(size: number): Board {
  const clock = new SimClock();
  const bus = new SimSpiBus(clock);
  const chip = new SimFlashChip(clock, { size });
  const flash = new SpiNor(new SpiDevice(bus, bus.attach(chip)), clock);
  unwrap(flash.open());
  return { clock, bus, chip, flash };
}

/** What `action` adds to each of the board's counters. */
function costOf(
  { clock, bus, chip }: Board,
  action: () => unknown,
): { bytes: number; polls: number; ms: number } {
  const [bytes, polls, ms] = [bus.clockedBytes, chip.statusReads, clock.now()];
  unwrap(action());
  return { bytes: bus.clockedBytes - bytes, polls: chip.statusReads - polls, ms: clock.now() - ms };
}

function append(log: FlashLog, clock: SimClock, record: Uint8Array): void {
  let result: number | IoError;
  while ((result = log.append(record)) === WouldBlock) clock.delay(5);
  unwrap(result);
}

function figure(label: string, value: number, unit: string): FlashFigure {
  return { label, value: Math.round(value * 100) / 100, unit };
}

function driverFigures(): FlashFigure[] {
  const board = openBoard(MIB);
  const read = costOf(board, () => board.flash.read(0, new Uint8Array(4096)));
  const program = costOf(board, () => board.flash.program(0, new Uint8Array(4096)));
  return [
    figure("4 KiB read: payload share of clocked bytes", (100 * 4096) / read.bytes, "%"),
    figure("page program: status reads", program.polls / 16, "reads"),
  ];
}

function recordFigures(): FlashFigure[] {
  const board = openBoard(MIB);
  const log = new FlashLog(board.flash);
  const record = new Uint8Array(RECORD_SIZE);
  unwrap(log.mount());
  append(log, board.clock, record);
  const start = log.endPosition;
  const one = costOf(board, () => log.append(record));
  const slot = log.endPosition - start;
  let count = 1;
  for (; log.endPosition < start + 16 * 4096; count++) append(log, board.clock, record);
  const name = `FlashLog, ${RECORD_SIZE}-byte record`;
  return [
    figure(`${name}: overhead`, slot - RECORD_SIZE, "bytes"),
    figure(
      `${name}: overhead with its share of a sector`,
      (log.endPosition - start) / count - RECORD_SIZE,
      "bytes",
    ),
    figure(`${name}: clocked by an append`, one.bytes, "bytes"),
    figure(`${name}: time of an append`, one.ms, "ms"),
  ];
}

/** Mounts a log that has wrapped, and whose newest sector is half full of small records. */
function mountFigures(mib: number): FlashFigure[] {
  const board = openBoard(mib * MIB);
  // Filling the chip directly is much quicker than through the bus.
  const log = new FlashLog(new SimNorFlash({ storage: board.chip.storage }), { whenFull: "overwrite" });
  unwrap(log.mount());
  const sectorFiller = new Uint8Array(log.maxRecordLength);
  while (log.endPosition <= mib * MIB) append(log, board.clock, sectorFiller);
  for (let count = 0; count < 78; count++) append(log, board.clock, new Uint8Array(RECORD_SIZE));
  const mount = costOf(board, () => new FlashLog(board.flash).mount());
  return [
    figure(`FlashLog mount, ${mib} MiB: clocked`, mount.bytes, "bytes"),
    figure(`FlashLog mount, ${mib} MiB: time`, mount.ms, "ms"),
  ];
}

/** The bus figures of a W25Q chip at 10 MHz. */
export function flashFigures(): FlashFigure[] {
  return [...driverFigures(), ...recordFigures(), ...mountFigures(1), ...mountFigures(16)];
}
