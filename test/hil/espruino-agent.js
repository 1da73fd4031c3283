// The example agent on Espruino, on the real Serial1 at the global `linkPath`.
/* global getTime, linkPath, print, Serial1 */
import { EspruinoUartPort } from "../../targets/espruino/uart-port.js";
import { startSimulatedAgent } from "./simulated-hardware.js";

// The Linux build grows its memory on demand, and stores an array that finds no room as a slow linked list.
new ArrayBuffer(1 << 19);

const link = new EspruinoUartPort(Serial1, { baud: 115200, path: linkPath });
const clock = startSimulatedAgent(link, "espruino", new Uint8Array(0x8000));
let last = getTime();
setInterval(() => {
  const time = getTime();
  clock.run(Math.max(0, time - last) * 1000);
  last = time;
}, 5);
print("ready");
