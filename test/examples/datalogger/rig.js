import { Uart } from "steadyio/uart";
import { Simulation } from "../../../examples/datalogger/simulation.js";
import { bytesOf } from "../../support/bytes.js";

/** The simulated logger with its console on the second UART. `ask(line)` returns the answer. */
export function loggerRig(options = { flashChip: { size: 16384 } }) {
  const simulation = new Simulation(options);
  const { board, logger } = simulation;
  logger.serve(new Uart(board.uart1, { receiveBuffer: 1024 }));
  let shown = "";
  board.uart1.onTransmit = (buf, offset, length) => {
    shown += String.fromCharCode.apply(null, buf.subarray(offset, offset + length));
  };
  function ask(line) {
    shown = "";
    board.uart1.play(bytesOf(line + "\n"));
    // Longer than the silence of any command.
    for (let before = -1; shown.length > before;) {
      before = shown.length;
      board.clock.run(90);
    }
    return shown;
  }
  return { simulation, board, recorder: logger.recorder, ask };
}
