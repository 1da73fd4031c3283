// The numbers that the kernels of the console, AT and Modbus share with their callers. The C has the same.

// In lists of text, bytes that UTF-8 never has.
export const END_OF_LIST = 0xff;
export const END_OF_WORD = 0xfe;

/** From `takeTyping`. */
export const INSERTED = 0x101;

// The types of a console's arguments.
export const TEXT = 0;
export const INTEGER = 1;
export const NUMBER = 2;
export const CHOICE = 3;
export const RULE_SIZE = 3;
