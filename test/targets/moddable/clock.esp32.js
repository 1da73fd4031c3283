import { ModdableClock } from "steadyio/moddable";
import { equal, near, ok, throws } from "../../support/assert.js";
import { allocatesNothing } from "../../support/engine.js";
import { powerOn } from "../../xs/stand-ins/board.js";

describe("ModdableClock", () => {
  it("keeps counting when the host's ticks turn negative, and when they wrap", () => {
    const board = powerOn();
    board.hasMicroseconds = false;
    board.firstTick = 0x7ffffff0;
    const clock = new ModdableClock();
    for (let step = 1; step <= 12; step++) {
      board.clock.delay(2 ** 30);
      equal(clock.now(), step * 2 ** 30);
    }
  });

  for (const [unit, slackMs] of [
    ["microseconds", 0.05],
    ["milliseconds", 2],
  ])
    it(`delays for at least the time asked, and at most ${slackMs} ms more, with ${unit}`, () => {
      const board = powerOn();
      const time = board.clock;
      board.hasMicroseconds = unit === "microseconds";
      const clock = new ModdableClock();
      for (const ms of [0, 0.05, 1, 2.5, 100])
        for (const phase of [0, 0.5, 0.99]) {
          time.delay(phase);
          const start = time.now();
          clock.delay(ms);
          ok(time.now() - start >= ms && time.now() - start < ms + slackMs, `${ms} ms`);
        }
      near(clock.now(), time.now(), slackMs);
    });

  it("repeats a timer with a period below a millisecond, until its own callback closes it", () => {
    const time = powerOn().clock;
    for (const ms of [0, 0.5]) {
      let ticks = 0;
      const timer = new ModdableClock().every(ms, () => ++ticks === 5 && timer.close());
      time.run(20);
      timer.close();
      equal(ticks, 5);
    }
  });

  it("throws for a duration that the host would misread", () => {
    powerOn();
    const clock = new ModdableClock();
    for (const ms of [-1, NaN, Infinity, 2 ** 31, "5", undefined]) {
      throws(() => clock.delay(ms), "duration");
      throws(() => clock.every(ms, () => {}), "duration");
    }
  });

  allocatesNothing("reading, delaying and ticking", () => {
    const time = powerOn().clock;
    const clock = new ModdableClock();
    let ticks = 0;
    clock.every(5, () => ticks++);
    return () => {
      clock.delay(4);
      time.run(45);
      near(clock.now(), ticks * 5, 5);
    };
  });
});
