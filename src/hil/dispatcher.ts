import { copyBytes, tryCall } from "#kernels";
import { defineError, type IoError } from "../io/errors/error.js";
import { Message } from "./message.js";
import * as wire from "./protocol.js";
import type { Request, Unit } from "./unit.js";
import { MAX_NAME } from "./units.js";

const MAX_KIND = 24;

const UnknownOperation = defineError("Unsupported", "the agent does not know this operation: update it");
const NoSuchUnit = defineError("NotFound", "the agent has no such unit");
const BadFields = defineError("InvalidInput", "the request's fields do not suit its operation");
const Threw = defineError("Other", "the peripheral's driver threw an exception on the board");

/** Checks a session's requests and carries them out. */
export class Dispatcher {
  /** How many requests have reached a peripheral. */
  executed: number = 0;
  /** How many requests were answered again without running. */
  repeated: number = 0;
  /** How many frames arrived damaged. */
  damaged: number = 0;
  private readonly units: readonly Unit[];
  private readonly name: string;
  private readonly maxData: number;
  private readonly request: Request;
  /** The latest error, spelled out. A scan or a poll gives the same one again and again, and byte loops are slow. */
  private readonly errorText: Message = new Message(wire.MAX_TEXT);
  private spelled: IoError | undefined = undefined;

  /** `message` is where each request arrives. */
  constructor(message: Uint8Array, units: readonly Unit[], name: string, maxData: number) {
    this.units = units;
    this.name = name;
    this.maxData = maxData;
    this.request = { operation: 0, value: 0, length: 0, data: message, dataLength: 0 };
  }

  /** Adds the status and the result to `reply`, for the request of `size` bytes that has just arrived. */
  answer(size: number, reply: Message): void {
    const request = this.request;
    const message = request.data;
    const number = message[wire.UNIT_AT];
    request.operation = message[wire.OPERATION_AT];
    request.value = wire.uint32At(message, wire.VALUE_AT);
    request.length = wire.uint32At(message, wire.LENGTH_AT);
    request.dataLength = size - wire.DATA_AT;
    // Buses take their commands from index 0.
    copyBytes(message, 0, message, wire.DATA_AT, request.dataLength);

    let status = wire.REFUSED;
    let error = this.refusal(number);
    if (!error) {
      status = wire.FAILED;
      error = this.run(this.units[number], reply.uint8(wire.DONE));
    }
    if (!error) return;
    const text = this.errorText;
    if (error !== this.spelled) {
      this.spelled = error;
      text.length = 0;
      text.text(error.kind, MAX_KIND).text(error.message, wire.MAX_TEXT - MAX_KIND - 2);
    }
    reply.length = wire.STATUS_AT;
    reply.uint8(status).append(text.bytes, 0, text.length);
  }

  private refusal(number: number): undefined | IoError {
    const request = this.request;
    const type = request.operation >> 4;
    const fields = type < wire.FIELDS.length ? wire.FIELDS[type][request.operation & 15] : undefined;
    if (fields === undefined) return UnknownOperation;
    const maxLength = fields & wire.USES_SPAN ? Infinity : fields & wire.USES_LENGTH ? this.maxData : 0;
    if (
      (number && !(fields & wire.USES_UNIT)) ||
      (request.value && !(fields & wire.USES_VALUE)) ||
      (request.length ? request.length > maxLength : maxLength) ||
      (request.dataLength ? !(fields & (wire.NEEDS_DATA | wire.ALLOWS_DATA)) : fields & wire.NEEDS_DATA)
    )
      return BadFields;
    if (fields & wire.USES_UNIT && number >= this.units.length) return NoSuchUnit;
    if (type === wire.AGENT) return undefined;
    const unit = this.units[number];
    return unit.type === type ? unit.refusal(request) : NoSuchUnit;
  }

  private run(unit: Unit, reply: Message): undefined | IoError {
    const request = this.request;
    if (request.operation === wire.OPEN)
      reply.uint32(this.maxData).uint8(this.units.length).text(this.name, MAX_NAME);
    else if (request.operation === wire.DESCRIBE)
      unit.describe(reply.uint8(unit.type).text(unit.name, MAX_NAME));
    else if (request.operation === wire.ECHO) reply.append(request.data, 0, request.dataLength);
    else if (request.operation === wire.COUNTERS)
      reply.uint32(this.executed).uint32(this.repeated).uint32(this.damaged);
    else {
      this.executed++;
      // The client must get an answer, and Espruino removes a serial handler that throws.
      return tryCall(Threw, unit, unit.run, request, reply);
    }
    return undefined;
  }
}
