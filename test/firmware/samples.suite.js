// The README's first sample, the template and the examples' entry files, as firmware.
import assert from "node:assert/strict";
import { Overrun } from "steadyio";
import { BadChecksum, FrameTooLong } from "steadyio/codec";
import { generateTrack } from "../../examples/datalogger/track.js";
import { near } from "../support/assert.js";
import { Board, needsImage, NO_ALLOCATIONS } from "./board.js";
import { chips } from "./chips.js";

const START_MS = 300;

for (const chip of chips) {
  /** Declares tests that each get a board on which `app` has started. */
  function withApp(app, tests, options) {
    describe(`${app} on an ${chip.name}`, () => {
      needsImage(chip, app);
      for (const [title, test] of Object.entries(tests))
        it(title, () => {
          const board = new Board(chip, app, options);
          board.run(START_MS);
          test(board);
        });
    });
  }

  withApp("readme-bundled", {
    "follows the receiver's latitude, and reports a bad sentence"({ device, console }) {
      device.send(generateTrack(10));
      device.send("$GPGGA,010209,4530.000,N,00030.000,E,1*00\r\n");
      device.finish();
      assert.ok(console.text.includes(BadChecksum.message), console.text);
      console.send("?");
      near(JSON.parse(console.take(/{.*}/)[0]).latitude, 46 + 30.0261 / 60, 1e-7);
    },
  });

  for (const app of ["template", "template-bundled"])
    withApp(app, {
      "numbers each line, reports one that is too long, and takes nothing from either heap"(board) {
        const allocations = board.countAllocations();
        board.console.send(`one\r\n${"x".repeat(200)}\ntwo\n`);
        board.console.finish();
        assert.equal(board.console.text, `1: one\r\n${FrameTooLong.message}\r\n2: two\r\n`);
        assert.deepEqual(allocations(), NO_ALLOCATIONS);
      },

      "tears no reply when lines come faster than replies can leave, and says what was lost"({ console }) {
        console.send("a line\n".repeat(1000));
        console.finish(600);
        const replies = console.text.split("\r\n").slice(0, -1);
        const echoes = replies.filter((reply) => reply !== Overrun.message);
        assert.deepEqual(
          echoes,
          echoes.map((_, index) => `${index + 1}: a line`),
        );
        assert.ok(echoes.length > 300 && echoes.length < replies.length);
      },
    });

  withApp("template-misconfigured-bundled", {
    "prints why it cannot start"({ console }) {
      assert.match(console.text, /^start-up failed: .*parity.*\r\n$/);
    },
  });

  withApp("serprog", {
    "reads the flash chip's ID for flashrom"({ console }) {
      console.send([0x13, 1, 0, 0, 3, 0, 0, 0x9f]);
      console.finish();
      assert.deepEqual(console.characters, [0x06, 0xef, 0x40, 0x14]);
    },
  });

  withApp(
    "datalogger",
    {
      "without its flash chip says so, again and again"(board) {
        board.run(2500);
        assert.match(board.console.text, /^(start-up failed: .*(flash|chip).*\r\n){2}$/i);
      },
    },
    { flashChip: false },
  );
}
