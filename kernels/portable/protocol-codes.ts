// The numbers that the kernels of the console, AT and Modbus share with their callers. The C has the same.

// In lists of text, bytes that UTF-8 never has.
export const END_OF_LIST = 0xff;
export const END_OF_WORD = 0xfe;

// Keys that are no byte.
export const NO_KEY = 0x100;
export const INSERTED = 0x101;

// The types of a console's arguments.
export const TEXT = 0;
export const INTEGER = 1;
export const NUMBER = 2;
export const CHOICE = 3;
export const RULE_SIZE = 3;

// In an AT pattern. Its first byte is `WHOLE_LINE`, or `UNENDED` if it is to match before the line has ended.
export const ANY_FIELD = 0xfd;
export const DATA_LENGTH = 0xfc;
export const ANY_REST = 0xfb;
export const WHOLE_LINE = 0;
export const UNENDED = 1;

// What `scanModem` is in the middle of.
export const IN_LINE = 0;
/** A text message, whose lines end only at CRLF: its first line, and a later one. An empty line ends it. */
export const IN_TEXT = 1;
export const IN_MORE_TEXT = 2;
export const IN_DATA = 3;
/** Where a quote may close counted data. */
export const AFTER_DATA = 4;
/** Where the modem may repeat a payload. The kernel leaves these bytes to its caller. */
export const IN_ECHO = 5;

// From `scanModem`, beside `MORE`, `TOO_LONG`, and the index of a pattern plus `LIST_SIZE` for each list before its own.
export const OTHER_LINE = -4;
export const DATA_PIECE = -5;
export const ECHO_BYTES = -6;
export const LIST_SIZE = 256;

// How text is protected in a command.
export const HEX_ESCAPES = 0;
export const BACKSLASH_ESCAPES = 1;
export const NO_ESCAPES = 2;
/** No quotes either. */
export const BARE_WORD = 3;

// Modbus's function codes.
export const READ_COILS = 1;
export const READ_DISCRETE_INPUTS = 2;
export const READ_HOLDING_REGISTERS = 3;
export const READ_INPUT_REGISTERS = 4;
export const WRITE_COIL = 5;
export const WRITE_REGISTER = 6;
export const WRITE_COILS = 15;
export const WRITE_REGISTERS = 16;
export const READ_WRITE_REGISTERS = 23;
export const EXCEPTION_BIT = 0x80;

export const MAX_RTU_FRAME = 256;
export const LAST_SERVER = 247;
/** How many addresses each table has. */
export const ADDRESSES = 0x10000;
/** How a single coil is switched on. */
export const COIL_ON = 0xff00;

// The most registers that fit in one frame, as the standard rounds them. Sixteen times as many bits do.
export const MOST_REGISTERS_READ = 125;
export const MOST_REGISTERS_WRITTEN = 123;
export const MOST_REGISTERS_EXCHANGED = 121;
