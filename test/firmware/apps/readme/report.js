// A release build has no debugger to trace to, so here `trace` prints on the console.
import config from "mc/config";
import { writeText } from "steadyio";
import { InterruptUartPort } from "steadyio/interrupt-uart";
import { Uart } from "steadyio/uart";

export const terminal = new Uart(new InterruptUartPort(config.console));
globalThis.trace = (...texts) => writeText(terminal, texts.join(""));
