// Prints the transcript of each of `jobs`, whose input is in the file of its index, read through a gate.
/* global E, jobs, print */
import { EspruinoUartPort } from "steadyio/espruino";
import { Uart } from "steadyio/uart";
import { transcribe } from "./transcript.js";

jobs.forEach((job, index) => {
  const serial = { read: () => "" };
  const host = {
    uart: new Uart(new EspruinoUartPort(serial)),
    push: (text) => serial["#ondata"][0](text),
    crc: (frame, length) => E.CRC32(E.toString(frame.buffer).substr(0, length)) >>> 0,
  };
  job.text = global.require("fs").readFileSync(String(index));
  print(transcribe(job, host) + "\n===");
  job.text = undefined;
});
