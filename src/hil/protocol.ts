// The numbers of the wire protocol, which docs/hil-protocol.md specifies. None of them may ever change.
import { constant } from "../io/errors/error.js";

/** The version of the wire protocol that this agent and client speak. */
export const HIL_PROTOCOL_VERSION = 1;

// A message's first byte.
export const HELLO = 0x01;
export const REQUEST = 0x02;
export const GREETING = 0x81;
export const REPLY = 0x82;

export const CRC_SIZE = 4;
export const HELLO_SIZE = 5;
export const GREETING_SIZE = 10;

// Where the fields lie. A reply repeats its request's client, ticket and sequence number.
export const CLIENT_AT = 1;
export const TICKET_AT = 5;
export const GREETING_VERSION_AT = 9;
export const SEQUENCE_AT = 9;
export const STATUS_AT = 13;
export const RESULT_AT = 14;
export const OPERATION_AT = 13;
export const UNIT_AT = 14;
export const VALUE_AT = 15;
export const LENGTH_AT = 19;
export const DATA_AT = 23;

// The bounds on the data in one request or reply.
export const MIN_DATA = 16;
export const MAX_DATA = 4096;
/** The most that one request may have a serial port send. */
export const MAX_FLOOD = 65536;
/** An error or a description fits in this many bytes, however small the agent's limit on data. */
export const MAX_TEXT = 192;

// A reply's status.
export const DONE = 0;
export const FAILED = 1;
export const REFUSED = 2;
export const NO_SESSION = 3;
export const OTHER_SESSION = 4;

// The types of unit. An operation's high four bits are the type that it applies to.
export const AGENT = 0;
export const I2C = 1;
export const SPI = 2;
export const FLASH = 3;
export const PIN = 4;
export const UART = 5;

export const OPEN = 0x00;
export const DESCRIBE = 0x01;
export const ECHO = 0x02;
export const COUNTERS = 0x03;
export const I2C_PROBE = 0x10;
export const I2C_WRITE = 0x11;
export const I2C_READ = 0x12;
export const I2C_WRITE_READ = 0x13;
export const SPI_WRITE = 0x20;
export const SPI_TRANSFER = 0x21;
export const SPI_WRITE_READ = 0x22;
export const SPI_ASK_WITNESS = 0x23;
export const FLASH_READ = 0x30;
export const FLASH_PROGRAM = 0x31;
export const FLASH_START_ERASE = 0x32;
export const FLASH_POLL = 0x33;
export const PIN_READ = 0x40;
export const PIN_WRITE = 0x41;
export const UART_READ = 0x50;
export const UART_WRITE = 0x51;
export const UART_FLOOD = 0x52;

// The fields that an operation uses. The others must be 0 or empty.
export const USES_UNIT = 1;
export const USES_VALUE = 2;
/** The length counts bytes for the reply to carry. */
export const USES_LENGTH = 4;
/** The length is a span of flash, of any size. */
export const USES_SPAN = 8;
export const NEEDS_DATA = 16;
export const ALLOWS_DATA = 32;

/** The fields of each operation, by its high and then its low four bits. */
export const FIELDS: readonly (readonly number[])[] = constant([
  constant([0, USES_UNIT, ALLOWS_DATA, 0]),
  constant([
    USES_UNIT | USES_VALUE,
    USES_UNIT | USES_VALUE | NEEDS_DATA,
    USES_UNIT | USES_VALUE | USES_LENGTH,
    USES_UNIT | USES_VALUE | USES_LENGTH | NEEDS_DATA,
  ]),
  constant([
    USES_UNIT | NEEDS_DATA,
    USES_UNIT | NEEDS_DATA,
    USES_UNIT | USES_LENGTH | ALLOWS_DATA,
    USES_UNIT | NEEDS_DATA,
  ]),
  constant([
    USES_UNIT | USES_VALUE | USES_LENGTH,
    USES_UNIT | USES_VALUE | NEEDS_DATA,
    USES_UNIT | USES_VALUE | USES_SPAN,
    USES_UNIT,
  ]),
  constant([USES_UNIT, USES_UNIT | USES_VALUE]),
  constant([USES_UNIT | USES_LENGTH, USES_UNIT | NEEDS_DATA, USES_UNIT | USES_VALUE | NEEDS_DATA]),
]);

/** Reads an unsigned little-endian number of 32 bits. */
export function uint32At(buf: Uint8Array, at: number): number {
  return (buf[at] | (buf[at + 1] << 8) | (buf[at + 2] << 16)) + buf[at + 3] * 0x1000000;
}
