import { unwrap, WouldBlock } from "steadyio";
import { SpiNor } from "steadyio/flash";
import { SpiDevice } from "steadyio/hal";
import { SimBoard, type SimBoardOptions } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { DataLogger } from "./logger.js";
import { readReport, type Report } from "./report.js";
import { flashSizeFor, makeUsed } from "./used-flash.js";

const STEP_MS = 20;

/** The logger on a simulated board whose flash has been used before. The receiver is on `uart0`. */
export class Simulation {
  readonly board: SimBoard;
  readonly logger: DataLogger;
  private readonly device: SpiDevice;
  private readonly flash: SpiNor;

  constructor(options: SimBoardOptions = {}) {
    const board = (this.board = new SimBoard(options));
    this.device = new SpiDevice(board.spi, board.flashSelect);
    this.flash = new SpiNor(this.device, board.clock);
    unwrap(this.flash.open());
    makeUsed(this.flash, board.clock);
    board.flashChip.erases = 0;
    this.logger = new DataLogger({
      gps: new Uart(board.uart0),
      flash: this.flash,
      i2c: board.i2c,
      clock: board.clock,
    });
    // Long enough for the first erase to begin, and not to end.
    board.clock.run(10);
  }

  /** Sends `capture` with no pauses, and runs until the logger has dealt with all of it. */
  play(capture: Uint8Array): void {
    this.board.uart0.play(capture);
    this.settle();
  }

  /** Stops the logger, switches the chip off and on, and reads the log back through a new driver. @allocates */
  finish(): Report {
    const board = this.board;
    this.settle();
    this.logger.close();
    while (this.flash.poll() === WouldBlock) board.clock.run(STEP_MS);
    board.flashChip.powerCycle();
    const flash = new SpiNor(this.device, board.clock);
    unwrap(flash.open());
    return readReport(this.logger.recorder, flash);
  }

  private settle(): void {
    while (this.board.uart0.pending || !this.logger.recorder.idle) this.board.clock.run(STEP_MS);
  }
}

/** Runs the logger over `capture`, with a chip that is large enough. @allocates */
export function simulate(capture: Uint8Array): Report {
  const simulation = new Simulation({ flashChip: { size: flashSizeFor(capture.length) } });
  simulation.play(capture);
  return simulation.finish();
}
