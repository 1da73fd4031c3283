import { constant, defineError, type IoError } from "../io/errors/error.js";

/** Exception 1. */
export const IllegalFunction: IoError<"Unsupported"> = defineError(
  "Unsupported",
  "the server lacks this function",
);
/** Exception 2. */
export const IllegalAddress: IoError<"NotFound"> = defineError(
  "NotFound",
  "the server has nothing at that address",
);
/** Exception 3. */
export const IllegalValue: IoError<"InvalidInput"> = defineError(
  "InvalidInput",
  "the server refused a value or count",
);
/** Exception 4. A server also sends it for any error of its handlers that is not one of these. */
export const ServerFailure: IoError<"Other"> = defineError(
  "Other",
  "the server failed to carry out the request",
);
/** Exception 5. */
export const Acknowledged: IoError<"Other"> = defineError(
  "Other",
  "the server has begun, and needs more time",
);
/** Exception 6. */
export const ServerBusy: IoError<"Other"> = defineError("Other", "the server is busy: try again later");
/** Any other exception, such as a gateway's. The client's `exceptionCode` has the number. */
export const OtherException: IoError<"Other"> = defineError("Other", "the server answered with an exception");

/** No reply came to any attempt. A write may still have been carried out. */
export const NoResponse: IoError<"TimedOut"> = defineError(
  "TimedOut",
  "no reply: check the server's address, baud rate, parity and wiring",
);

/** What came from the server was valid, and no answer to the request. */
export const WrongResponse: IoError<"InvalidData"> = defineError(
  "InvalidData",
  "the reply does not fit the request",
);

/** The request was not sent. */
export const BusOccupied: IoError<"TimedOut"> = defineError(
  "TimedOut",
  "the bus never fell silent: check for noise or a second client",
);

/** Each stands at its code less one. */
export const EXCEPTIONS: readonly IoError[] = /* @__PURE__ */ constant([
  IllegalFunction,
  IllegalAddress,
  IllegalValue,
  ServerFailure,
  Acknowledged,
  ServerBusy,
]);
