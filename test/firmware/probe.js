import { Board } from "./board.js";

/** A board that runs apps/probe. */
export class Probe extends Board {
  constructor(chip) {
    super(chip, "probe");
    this.answer();
  }

  /** Sends a command, and returns once it has arrived. */
  tell(...command) {
    this.console.send(`${JSON.stringify(command)}\n`);
    this.runUntil(() => !this.console.unsent);
  }

  /** The next result. What the firmware threw is thrown. */
  answer() {
    const { result, error } = JSON.parse(Buffer.from(this.console.take(/.*\n/)[0], "latin1").toString());
    if (error) throw new Error(error);
    return result;
  }

  ask(...command) {
    this.tell(...command);
    return this.answer();
  }
}
