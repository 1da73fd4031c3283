// The example agent as firmware, wired as docs/hil.md shows, under the PC's own client.
import assert from "node:assert/strict";
import { connect, selfTest } from "steadyio/hil";
import { Board, needsImage, NO_ALLOCATIONS } from "./board.js";
import { chips } from "./chips.js";

const APP = "hil-agent";
const flashRange = { address: 0x2000, length: 0x2000 };
const FLOOD = "loopback during an erase";
/** The client's clock is the PC's, and emulation is slow. */
const PATIENT = { timeoutMs: 120000, connectTimeoutMs: 120000, retryMs: 120000 };

/** The PC's end of the console. The board runs whenever a request waits for its answer. */
function portTo(board) {
  const line = board.console;
  let listener;
  function awaitAnswer() {
    try {
      const [frame] = line.take(/\0[^\0]+\0/, 5000);
      listener.received(Buffer.from(frame, "latin1"), 0, frame.length);
    } catch (error) {
      listener.ended(error);
    }
  }
  return {
    listen: (given) => (listener = given),
    write(buf, offset, length) {
      line.send(buf.subarray(offset, offset + length));
      if (buf[offset + length - 1] === 0) setImmediate(awaitAnswer);
      return length;
    },
    close() {},
  };
}

async function start(chip) {
  const board = new Board(chip, APP);
  board.jumper(board.pins.output, board.pins.input);
  board.machine.loopBack(board.device.port);
  board.spiDevice = () => {};
  // Its greeting says that it has started.
  board.runUntil(() => board.console.text.endsWith("\0"));
  board.run(10);
  board.console.text = "";
  return { board, client: await connect({ port: portTo(board), ...PATIENT }) };
}

const notPassed = (results) =>
  results.filter(({ status, detail }) => status !== "pass" && detail !== "as asked");

/** The longest time for which a line has sent characters back to back. */
function longestBurstMs({ times, characterMs }) {
  let [longest, start] = [0, times[0]];
  times.forEach((time, index) => {
    if (time - times[index - 1] > 1.1 * characterMs) start = time;
    longest = Math.max(longest, time - start);
  });
  return longest;
}

for (const chip of chips)
  describe(`the self-test on an ${chip.name}`, () => {
    needsImage(chip, APP);

    it("passes every check", async () => {
      const { board, client } = await start(chip);
      const results = await selfTest(client, { flashRange });
      assert.deepEqual(notPassed(results), []);
      assert.equal(results.length, 13);
      assert.ok(longestBurstMs(board.device) > 85, "the flood keeps the line full for two erases' time");
      assert.deepEqual(client.stats, { retries: 0, damagedFrames: 0, resets: 0 });
    });

    it("passes the flash checks on the chip's own flash", async () => {
      const { board, client } = await start(chip);
      const results = await selfTest(client, {
        flashName: "internal",
        flashRange,
        skip: ["link", "pins", "spi", "i2c"],
      });
      if (chip.platform !== "pico") {
        assert.deepEqual(notPassed(results), []);
        assert.ok(longestBurstMs(board.device) > 85, "the flood goes on through the erase");
      } else {
        // An RP2040 takes no interrupt while it erases, and the check must say what that costs.
        assert.deepEqual(
          notPassed(results).map(({ name }) => name),
          board.device.overflowed ? [FLOOD] : [],
        );
      }
    });

    it("allocates nothing, in the C heap either, for pins, a UART and flash", async () => {
      const { board, client } = await start(chip);
      const allocations = board.countAllocations();
      const oneBlock = { address: 0, length: 0x1000 };
      assert.deepEqual(notPassed(await selfTest(client, { flashRange: oneBlock, skip: ["spi", "i2c"] })), []);
      assert.deepEqual(allocations(), NO_ALLOCATIONS);
    });
  });
