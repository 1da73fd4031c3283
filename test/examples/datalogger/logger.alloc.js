import { generateTrack } from "../../../examples/datalogger/track.js";
import { equal, ok } from "../../support/assert.js";
import { bytesOf } from "../../support/bytes.js";
import { allocatesNothing, engine } from "../../support/engine.js";
import { loggerRig } from "./rig.js";

describe("the data logger", () => {
  allocatesNothing("logging, bad input, an overrun and every command", () => {
    const { simulation, board, recorder } = loggerRig();
    const seconds = engine === "espruino" ? 2 : 180;
    const track = generateTrack(seconds, 3);
    const noise = bytesOf("$GPGGA,1*00\r\n" + new Array(200).join("x"));
    const script = bytesOf("status\ndump 2\ni2c scan\nflash id\nerase\n");
    let shown = 0;
    board.uart1.onTransmit = (buf, offset, length) => (shown += length);
    return () => {
      const stored = recorder.stored;
      const gaps = recorder.gaps;
      shown = 0;
      simulation.play(track);
      board.uart0.play(noise);
      board.clock.delay(20);
      board.uart1.play(script);
      board.clock.run(250);
      equal(recorder.stored - stored, seconds);
      equal(recorder.gaps - gaps, 1);
      ok(shown > 300);
    };
  });
});
