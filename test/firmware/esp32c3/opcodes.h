/* The encoding of RV32IM. */
#ifndef OPCODES_H
#define OPCODES_H

#include <stdint.h>

enum {
	LOAD = 0x03, FENCE = 0x0f, OP_IMMEDIATE = 0x13, AUIPC = 0x17, STORE = 0x23, OP = 0x33, LUI = 0x37, BRANCH = 0x63,
	JALR = 0x67, JAL = 0x6f, PRIVILEGED = 0x73
};
/* The values of `funct3`, for arithmetic, for multiplication, for branches and for memory. */
enum { ADD, SHIFT_LEFT, LESS, LESS_UNSIGNED, XOR, SHIFT_RIGHT, OR, AND };
enum { MUL, MULH, MULHSU, MULHU, DIV, DIVU, REM, REMU };
enum { EQUAL, UNEQUAL, BELOW_SIGNED = 4, BELOW = 6 };
enum { BYTE, HALF, WORD, UNSIGNED_BYTE = 4, UNSIGNED_HALF };
/* The bits that turn ADD into a subtraction or SHIFT_RIGHT into a signed one, and OP into a multiplication. */
enum { ALTERNATE = 1 << 30, MULTIPLY = 1 << 25 };
enum { EBREAK = 0x00100073, WFI = 0x10500073, MRET = 0x30200073 };

static inline uint32_t signExtend(uint32_t value, int width)
{
	return (uint32_t)((int32_t)(value << (32 - width)) >> (32 - width));
}

#endif
