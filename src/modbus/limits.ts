export const LAST_SERVER = 247;
/** How many addresses each table has. */
export const ADDRESSES = 0x10000;

// The most values that fit in one frame, as the standard rounds them.
export const MOST_BITS_READ = 2000;
export const MOST_BITS_WRITTEN = 1968;
export const MOST_REGISTERS_READ = 125;
export const MOST_REGISTERS_WRITTEN = 123;
export const MOST_REGISTERS_EXCHANGED = 121;

/** How a single coil is switched on. */
export const COIL_ON = 0xff00;
