import { PassThrough, type Readable, type Writable } from "node:stream";
import type { UartPort } from "../../src/hal/uart-port.js";
import { HilAgent, type HilAgentOptions } from "../../src/hil/agent.js";
import { SimClock } from "../../targets/sim/clock.js";
import { StreamPort } from "../../targets/node/stream-port.js";
import { standardSimulation } from "./standard-simulation.js";

/** Builds simulated parts on `clock`, and lists them for the agent. The clock keeps up with real time. */
export type Simulation = (clock: SimClock) => HilAgentOptions;

/** Runs the agent with simulated parts over a pair of streams, until it is closed or `input` ends. */
export function serveSimulation(
  input: Readable,
  output: Writable,
  simulate: Simulation = standardSimulation,
): HilAgent {
  const clock = new SimClock();
  const options = simulate(clock);
  const port = new StreamPort(input, output);
  let caughtUpAt = performance.now();
  // Only a request can observe the parts, so they need no timer: their time is made up as each one arrives.
  const catchUp = (): void => {
    const now = performance.now();
    clock.run(now - caughtUpAt);
    caughtUpAt = now;
  };
  const timed: UartPort = {
    listen: (listener) =>
      port.listen({
        received(buf, offset, length) {
          catchUp();
          listener.received(buf, offset, length);
        },
        lost: (count) => listener.lost(count),
        writable: () => listener.writable(),
        ended: () => port.close(),
      }),
    write: (buf, offset, length) => port.write(buf, offset, length),
    close: () => port.close(),
  };
  return new HilAgent(timed, { name: "simulator", ...options });
}

/** The client's end of a link to a simulated board in this process. */
export function simulatorPort(simulate?: Simulation): StreamPort {
  const [toAgent, toClient] = [new PassThrough(), new PassThrough()];
  serveSimulation(toAgent, toClient, simulate);
  return new StreamPort(toClient, toAgent);
}
