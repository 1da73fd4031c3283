/* global getTime */
import { EspruinoClock } from "steadyio/espruino";
import { equal, near, ok, throws } from "../../support/assert.js";

describe("EspruinoClock", () => {
  it("delays for at least the time asked", () => {
    const start = getTime();
    new EspruinoClock().delay(5);
    ok(getTime() - start >= 0.00499);
    throws(() => new EspruinoClock().delay(NaN), "duration");
  });

  it("does not go back when the board's time is set back", () => {
    let seconds = 1000;
    global.getTime = () => seconds;
    const clock = new EspruinoClock();
    const readings = [1001, 500, 500.25].map((time) => ((seconds = time), clock.now()));
    delete global.getTime;
    [1000, 1000, 1250].forEach((expected, index) => near(readings[index], expected, 1e-6));
  });

  it("ticks until closed from its own callback, and a second close spares other timers", () =>
    new Promise((resolve) => {
      let ticks = 0;
      const timer = new EspruinoClock().every(1, () => {
        if (++ticks < 3) return;
        timer.close();
        setTimeout(() => resolve(ticks), 20);
        timer.close();
      });
    }).then((ticks) => equal(ticks, 3)));
});
