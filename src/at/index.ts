/**
 * A client for modems that take AT commands.
 * @packageDocumentation
 */
export { AtClient } from "./client.js";
export { AtCommand, type AtCommandOptions } from "./command.js";
export * from "./errors.js";
export type { AtDone, AtHandlers, AtUnsolicited } from "./handlers.js";
export type { AtLine } from "./line.js";
export type { AtClientOptions } from "./options.js";
export type { AtRequest } from "./request.js";
