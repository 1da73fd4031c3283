import { NoAcknowledge } from "steadyio";
import { BusStuck } from "steadyio/hal";
import { simulate } from "../../../examples/datalogger/simulation.js";
import { generateTrack } from "../../../examples/datalogger/track.js";
import { deepEqual, equal, near, ok } from "../../support/assert.js";
import { bytesOf } from "../../support/bytes.js";
import { loggerRig } from "./rig.js";
import { captureOf } from "./sentences.js";

const HEADER = "time,latitude,longitude,celsius\n";

describe("the data logger", () => {
  it("stores the generated track, and reads it back after a remount", () => {
    const report = simulate(generateTrack(10));
    deepEqual([report.sentences, report.fixes, report.stored, report.dropped], [20, 7, 7, 0]);
    // At second 9 the track is 0.0261 minutes north and 0.2241 east of 46 30' N, 7 45' E.
    near(report.last.lat, 46 + 30.0261 / 60, 1e-7);
    near(report.last.lon, 7 + 45.2241 / 60, 1e-7);
  });

  it("takes a fix from any talker, only with a quality and a position, and dumps it as CSV", () => {
    const { simulation, board, ask } = loggerRig();
    board.tmp102.celsius = -0.5;
    simulation.play(
      captureOf([
        "GNGGA,010203.45,4530.000,S,17959.9994,W,4",
        "GPGGA,010204,4530.000,N,00030.000,E,0",
        "GPGGA,010205,,,,,1",
        "GPGGA,010206,4530.000,N,00030.000,E,",
        "GPGGA,010207,45x0.000,N,00030.000,E,1",
        "GPGNS,010208,4530.000,N,00030.000,E,1",
        "BDGGA,,0000.000,N,00000.000,E,1",
        "GPGGA,235960.5,0030.000,S,00030.000,E,2",
        "GPGGA,127000,0030.000,N,00030.000,W,2",
      ]),
    );
    simulation.play(bytesOf("$GPGGA,010209,4530.000,N,00030.000,E,1*00\r\n"));
    const first = "01:02:03.450,-45.5000000,-179.9999900,-0.5000\n";
    const last = ",0.5000000,-0.5000000,-0.5000\n";
    const between = ",0.0000000,0.0000000,-0.5000\n23:59:60.500,-0.5000000,0.5000000,-0.5000\n";
    equal(ask("dump"), HEADER + first + between + last);
    equal(ask("dump 1"), HEADER + first);
    equal(
      ask("status"),
      "sentences  9 good, 1 bad\nfixes      4 seen, 4 stored, 0 waiting, 0 refused\n" +
        "dropped    0 bytes in 0 gaps\nlatest     " +
        last,
    );
  });

  it("stores fixes without a temperature while the sensor is missing", () => {
    const { simulation, board, ask } = loggerRig();
    board.i2c.detach(0x48);
    simulation.play(generateTrack(1, 3));
    equal(ask("dump"), HEADER + "12:00:03.000,46.5001483,7.7537483,\n");
    ok(ask("status").indexOf("sensor     " + NoAcknowledge.message) > 0);
    equal(ask("i2c scan"), "0 devices\n");
  });

  it("scans the bus, names the flash and erases the log", () => {
    const { simulation, board, ask } = loggerRig();
    equal(ask("i2c scan\nflash id"), "0x48\n1 device\nJEDEC ID ef400e, 16384 bytes in blocks of 4096\n");
    simulation.play(generateTrack(2, 3));
    equal(ask("erase\ndump"), "erased\n" + HEADER);
    board.i2c.stuck = true;
    equal(ask("i2c scan"), "error: " + BusStuck.message + "\n");
    simulation.play(generateTrack(1, 5));
    equal(simulation.finish().stored, 1);
  });
});
