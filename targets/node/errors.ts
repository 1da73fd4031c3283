import type { BusError } from "../../src/hal/bus-error.js";
import * as device from "../../src/io/errors/device-errors.js";
import { defineError, type IoError } from "../../src/io/errors/error.js";
import * as stream from "../../src/io/errors/stream-errors.js";

const BY_CODE: Readonly<Record<string, IoError>> = {
  EAGAIN: stream.WouldBlock,
  EWOULDBLOCK: stream.WouldBlock,
  EINTR: stream.Interrupted,
  EPIPE: stream.BrokenPipe,
  ERR_STREAM_DESTROYED: stream.BrokenPipe,
  ERR_STREAM_WRITE_AFTER_END: stream.BrokenPipe,
  EINVAL: stream.InvalidInput,
  EISDIR: stream.InvalidInput,
  ENOTDIR: stream.InvalidInput,
  ENAMETOOLONG: stream.InvalidInput,
  ENOSPC: stream.WriteZero,
  EDQUOT: stream.WriteZero,
  EFBIG: stream.WriteZero,
  ENOENT: device.NotFound,
  EACCES: device.PermissionDenied,
  EPERM: device.PermissionDenied,
  EROFS: device.PermissionDenied,
  EEXIST: device.AlreadyExists,
  ENOMEM: device.OutOfMemory,
  ENOBUFS: device.OutOfMemory,
  ETIMEDOUT: device.TimedOut,
  ENOSYS: device.Unsupported,
  ENOTSUP: device.Unsupported,
  EOPNOTSUPP: device.Unsupported,
  ESPIPE: device.Unsupported,
  EBADF: device.NotConnected,
  ENOTCONN: device.NotConnected,
  ENODEV: device.NotConnected,
  ENXIO: device.NotConnected,
  ECONNREFUSED: device.ConnectionRefused,
  ECONNRESET: device.ConnectionReset,
  ECONNABORTED: device.ConnectionAborted,
  ABORT_ERR: device.ConnectionAborted,
  ERR_STREAM_PREMATURE_CLOSE: device.ConnectionAborted,
  EADDRINUSE: device.AddrInUse,
  EBUSY: device.AddrInUse,
  EADDRNOTAVAIL: device.AddrNotAvailable,
};

/** Turns what Node threw or emitted into an error of ours, with the same message. Its `code` decides the kind. */
export function fromNodeError(error: unknown): IoError {
  const { code, message } = Object(error) as { code?: unknown; message?: unknown };
  const known = typeof code === "string" && Object.hasOwn(BY_CODE, code) ? BY_CODE[code] : stream.Other;
  // Callers compare these two by identity, and meet them in steady traffic.
  if (known === stream.WouldBlock || known === stream.Interrupted) return known;
  return defineError(known.kind, typeof message === "string" ? message : String(error ?? known.message));
}

/** The same for a stream that has failed for good, where advice to try again would never end. */
export function fromFatalError(error: unknown): BusError {
  const mapped = fromNodeError(error);
  const final = mapped !== stream.WouldBlock && mapped !== stream.Interrupted;
  return final ? (mapped as BusError) : defineError("Other", String((error as Error).message));
}
