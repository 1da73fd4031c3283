import type { InputPin, Level, OutputPin } from "../hal/pin.js";
import { defineError, type IoError } from "../io/errors/error.js";
import type { Message } from "./message.js";
import { PIN, PIN_READ } from "./protocol.js";
import type { Request, Unit } from "./unit.js";

/** A pin for the agent to serve: an `input`, an `output` or both. */
export interface HilPinOptions {
  readonly name: string;
  readonly input?: InputPin;
  readonly output?: OutputPin;
}

const NotInput = defineError("PermissionDenied", "the agent does not list this pin as an input");
const NotOutput = defineError("PermissionDenied", "the agent does not list this pin as an output");
const NotLevel = defineError("InvalidInput", "a level must be 0 or 1");

export class PinUnit implements Unit {
  readonly type: number = PIN;
  readonly name: string;
  private readonly input: InputPin | undefined;
  private readonly output: OutputPin | undefined;

  constructor(options: HilPinOptions) {
    if (!options.input && !options.output) throw new Error("a pin needs an input or an output");
    this.name = options.name;
    this.input = options.input;
    this.output = options.output;
  }

  describe(reply: Message): void {
    reply.uint8(this.input ? 1 : 0).uint8(this.output ? 1 : 0);
  }

  refusal(request: Request): undefined | IoError {
    if (request.operation === PIN_READ) return this.input ? undefined : NotInput;
    if (!this.output) return NotOutput;
    return request.value > 1 ? NotLevel : undefined;
  }

  run(request: Request, reply: Message): undefined | IoError {
    if (request.operation !== PIN_READ) return (this.output as OutputPin).write(request.value as Level);
    const level = (this.input as InputPin).read();
    if (typeof level !== "number") return level;
    reply.uint8(level);
    return undefined;
  }
}
