/**
 * A client for modems that take AT commands.
 * @packageDocumentation
 */
export {};
