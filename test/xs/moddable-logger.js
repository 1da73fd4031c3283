// Plays a capture to the logger's Moddable entry file, on a stand-in board, and prints the outcome as JSON.
// Arguments: the capture's path, and the manifest's `config` as JSON.
import config from "mc/config";
import { unwrap, WouldBlock } from "steadyio";
import { SpiNor } from "steadyio/flash";
import { SpiDevice } from "steadyio/hal";
import { SimFlashChip, SimI2cBus, SimNorFlash, SimTmp102 } from "steadyio/sim";
import startLogger from "../../examples/datalogger/moddable.ts";
import { readReport } from "../../examples/datalogger/report.ts";
import { flashSizeFor, makeUsed } from "../../examples/datalogger/used-flash.ts";
import { argument, exit, heapInUse, measure, outsideHeap, print, readFile } from "./host.js";
import { powerOn } from "./stand-ins/board.js";
import { withInterruptUarts } from "./stand-ins/serial-model.js";

const STEP_MS = 20;

/** Wires up the flash that `config` names. Returns a function that opens it anew, apart from the logger. */
function wireFlash(board, storage) {
  if (config.partition) {
    const partition = (board.partitions[config.partition] = new SimNorFlash({ storage }));
    return { chip: partition, open: () => partition };
  }
  const chip = new SimFlashChip(board.clock, { storage });
  const select = (board.pins[config.flashSelect] = board.spi.attach(chip));
  const open = () => {
    chip.powerCycle();
    const flash = new SpiNor(new SpiDevice(board.spi, select), board.clock);
    unwrap(flash.open());
    return flash;
  };
  return { chip, open };
}

globalThis.main = () => {
  const capture = readFile(argument(0));
  Object.assign(config, JSON.parse(argument(1)));
  const board = withInterruptUarts(powerOn());
  const { clock } = board;
  const line = board.lines[config.gps.port];
  board.i2c = new SimI2cBus(clock, { hz: config.i2c.hz });
  board.i2c.attach(0x48, new SimTmp102(clock));
  const flash = wireFlash(board, outsideHeap(flashSizeFor(capture.length)).fill(0xff));
  makeUsed(flash.open(), clock);
  flash.chip.erases = 0;

  const before = heapInUse();
  const logger = startLogger();
  const after = heapInUse();
  const { recorder } = logger;
  const allocated = measure(() => {
    line.play(capture);
    while (line.pending || !recorder.idle) clock.run(STEP_MS);
  });

  logger.close();
  const erases = flash.chip.erases;
  for (let tries = 0; tries < 100 && recorder.log.poll() === WouldBlock; tries++) clock.delay(STEP_MS);
  print(
    JSON.stringify({
      ...readReport(recorder, flash.open()),
      gaps: recorder.gaps,
      lostOnWire: line.lostBytes,
      sensorError: recorder.sensorError,
      erases,
      allocated,
      held: { slots: after.slots - before.slots, chunkBytes: after.chunkBytes - before.chunkBytes },
    }),
  );
  exit(0);
};
