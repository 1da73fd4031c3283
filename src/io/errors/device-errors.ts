// The kinds that devices, parsers and hosts return.
import { defineError, type IoError } from "./error.js";

/** The bytes do not have the expected form. */
export type InvalidData = IoError<"InvalidData">;
export const InvalidData: InvalidData = defineError("InvalidData", "invalid data");

/** A deadline passed. */
export type TimedOut = IoError<"TimedOut">;
export const TimedOut: TimedOut = defineError("TimedOut", "timed out");

/** An I2C address or byte was not acknowledged. */
export type NoAcknowledge = IoError<"NoAcknowledge">;
export const NoAcknowledge: NoAcknowledge = defineError(
  "NoAcknowledge",
  "no I2C device answered: check the address, wiring and pull-ups",
);

/** The device or platform cannot do this. */
export type Unsupported = IoError<"Unsupported">;
export const Unsupported: Unsupported = defineError("Unsupported", "not supported");

/** A fixed store is exhausted. */
export type OutOfMemory = IoError<"OutOfMemory">;
export const OutOfMemory: OutOfMemory = defineError("OutOfMemory", "no room left");

/** The device, file or record does not exist. */
export type NotFound = IoError<"NotFound">;
export const NotFound: NotFound = defineError("NotFound", "not found");

/** The operation is not allowed. */
export type PermissionDenied = IoError<"PermissionDenied">;
export const PermissionDenied: PermissionDenied = defineError("PermissionDenied", "permission denied");

/** The thing to be made exists already. */
export type AlreadyExists = IoError<"AlreadyExists">;
export const AlreadyExists: AlreadyExists = defineError("AlreadyExists", "already exists");

/** There is no connection or device. */
export type NotConnected = IoError<"NotConnected">;
export const NotConnected: NotConnected = defineError("NotConnected", "not connected");

/** The other end refused the connection. */
export type ConnectionRefused = IoError<"ConnectionRefused">;
export const ConnectionRefused: ConnectionRefused = defineError("ConnectionRefused", "connection refused");

/** The other end reset the connection. */
export type ConnectionReset = IoError<"ConnectionReset">;
export const ConnectionReset: ConnectionReset = defineError("ConnectionReset", "connection reset");

/** The connection or operation was aborted. */
export type ConnectionAborted = IoError<"ConnectionAborted">;
export const ConnectionAborted: ConnectionAborted = defineError("ConnectionAborted", "connection aborted");

/** The address or port is in use. */
export type AddrInUse = IoError<"AddrInUse">;
export const AddrInUse: AddrInUse = defineError("AddrInUse", "address in use");

/** The address does not exist here. */
export type AddrNotAvailable = IoError<"AddrNotAvailable">;
export const AddrNotAvailable: AddrNotAvailable = defineError("AddrNotAvailable", "address not available");
