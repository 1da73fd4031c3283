// Takes the PC's orders on the console. A job has the board's other UART to itself.
import Serial from "embedded:io/serial";
import config from "mc/config";
import { JOB_NAMES, type JobName, REPORT, type Tally, WORK } from "../../firmware/jobs.js";

/** Sets a job up. One that has no input returns its work. */
export type Job = (tally: Tally) => (() => void) | void;

export function serve(jobs: Readonly<Record<JobName, Job>>): void {
  const tally = { count: 0, sum: 0 };
  const byte = new Uint8Array(1);
  let work: ReturnType<Job>;
  const report = (): void => terminal.write(ArrayBuffer.fromString(`${JSON.stringify(tally)}\n`));
  const terminal: Serial = new Serial({
    ...config.console,
    baud: 115200,
    format: "buffer",
    onReadable(this: Serial): void {
      this.read(byte);
      const order = byte[0];
      if (order === WORK) return work?.();
      if (order !== REPORT) work = jobs[JOB_NAMES[order]](tally);
      return report();
    },
  });
  report();
}
