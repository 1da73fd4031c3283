import type { BusError } from "./bus-error.js";

/** A logic level: 0 is low, 1 is high. */
export type Level = 0 | 1;

/** A pin that the program drives. */
export interface OutputPin {
  write(level: Level): undefined | BusError;
  /** Frees the pin. Safe to call twice. */
  close(): void;
}

/** A pin that the program samples. */
export interface InputPin {
  read(): Level | BusError;
  /** Frees the pin. Safe to call twice. */
  close(): void;
}
