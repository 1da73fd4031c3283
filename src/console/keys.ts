// A key is a byte below 0x80, or one of the codes from 0x100 up, of which the kernels have the first two.
export const CTRL_A = 0x01;
export const CTRL_C = 0x03;
export const CTRL_D = 0x04;
export const CTRL_E = 0x05;
export const BELL = 0x07;
export const XON = 0x11;
export const XOFF = 0x13;
export const CTRL_U = 0x15;
export const CTRL_X = 0x18;

export const UP = 0x102;
export const DOWN = 0x103;
export const RIGHT = 0x104;
export const LEFT = 0x105;
export const DELETE_RIGHT = 0x106;
