import type { IoError } from "../io/errors/error.js";
import type { Message } from "./message.js";

/** A request whose fields suit its operation. */
export interface Request {
  operation: number;
  /** An address, a level or a count. */
  value: number;
  length: number;
  /** Holds `dataLength` bytes from index 0. */
  data: Uint8Array;
  dataLength: number;
}

/** One peripheral as the agent serves it. */
export interface Unit {
  readonly type: number;
  readonly name: string;
  /** Adds what a client needs to know of this type of unit. */
  describe(reply: Message): void;
  /** Gives the reason, if the configuration forbids the request. It touches no hardware. */
  refusal(request: Request): undefined | IoError;
  /** Carries out the request, and adds its result to the reply. */
  run(request: Request, reply: Message): undefined | IoError;
}
