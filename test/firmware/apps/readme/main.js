// Runs the README's sample, and answers any byte on the console with what the sample exports.
import { terminal } from "./report.js";
import * as sample from "./sample.js";
import { writeText } from "steadyio";

const request = new Uint8Array(16);
terminal.onReadable = () => {
  if (terminal.read(request) > 0) writeText(terminal, `${JSON.stringify({ ...sample })}\n`);
};
