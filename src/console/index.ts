/**
 * A command console for a serial port.
 * @packageDocumentation
 */
export type { Arguments, Command, CommandOutput, Parameter } from "./command.js";
export { Console, type ConsoleOptions } from "./console.js";
