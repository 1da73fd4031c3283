/* RISC-V's 16-bit instructions, each as the 32-bit instruction that it stands for. */
#include "model.h"
#include "opcodes.h"

enum { ZERO = 0, RA = 1, SP = 2, ILLEGAL = 0 };

static uint32_t immediateType(uint32_t opcode, uint32_t function, uint32_t to, uint32_t from, uint32_t value)
{
	return value << 20 | from << 15 | function << 12 | to << 7 | opcode;
}

static uint32_t registerType(uint32_t function, bool alternate, uint32_t to, uint32_t left, uint32_t right)
{
	return immediateType(OP, function, to, left, right) | (alternate ? ALTERNATE : 0);
}

static uint32_t storeWord(uint32_t from, uint32_t base, uint32_t offset)
{
	return immediateType(STORE, WORD, offset & 31, base, (offset & ~31u) | from);
}

static uint32_t jump(uint32_t link, uint32_t half)
{
	uint32_t offset = signExtend(FIELD(half, 12, 1) << 11 | FIELD(half, 8, 1) << 10 | FIELD(half, 9, 2) << 8 |
		FIELD(half, 6, 1) << 7 | FIELD(half, 7, 1) << 6 | FIELD(half, 2, 1) << 5 | FIELD(half, 11, 1) << 4 |
		FIELD(half, 3, 3) << 1, 12);
	return FIELD(offset, 20, 1) << 31 | FIELD(offset, 1, 10) << 21 | FIELD(offset, 11, 1) << 20 |
		FIELD(offset, 12, 8) << 12 | link << 7 | JAL;
}

static uint32_t branchOnZero(uint32_t function, uint32_t tested, uint32_t half)
{
	uint32_t offset = signExtend(FIELD(half, 12, 1) << 8 | FIELD(half, 5, 2) << 6 | FIELD(half, 2, 1) << 5 |
		FIELD(half, 10, 2) << 3 | FIELD(half, 3, 2) << 1, 9);
	return FIELD(offset, 12, 1) << 31 | FIELD(offset, 5, 6) << 25 | tested << 15 | function << 12 |
		FIELD(offset, 1, 4) << 8 | FIELD(offset, 11, 1) << 7 | BRANCH;
}

#define FORM(quadrant, function) ((quadrant) << 3 | (function))

uint32_t expandCompressed(uint32_t half)
{
	static const uint32_t arithmetic[] = { ADD, XOR, OR, AND };
	uint32_t first = FIELD(half, 7, 5), second = FIELD(half, 2, 5), high = FIELD(half, 12, 1);
	uint32_t shortFirst = 8 + first % 8, shortSecond = 8 + second % 8;
	uint32_t small = signExtend(high << 5 | second, 6);
	uint32_t wordOffset = FIELD(half, 5, 1) << 6 | FIELD(half, 10, 3) << 3 | FIELD(half, 6, 1) << 2;

	switch (FORM(half & 3, half >> 13)) {
	case FORM(0, 0): /* c.addi4spn */
		return !half ? ILLEGAL : immediateType(OP_IMMEDIATE, ADD, shortSecond, SP,
			FIELD(half, 7, 4) << 6 | FIELD(half, 11, 2) << 4 | FIELD(half, 5, 1) << 3 | FIELD(half, 6, 1) << 2);
	case FORM(0, 2): return immediateType(LOAD, WORD, shortSecond, shortFirst, wordOffset);
	case FORM(0, 6): return storeWord(shortSecond, shortFirst, wordOffset);
	case FORM(1, 0): return immediateType(OP_IMMEDIATE, ADD, first, first, small);
	case FORM(1, 1): return jump(RA, half);
	case FORM(1, 2): return immediateType(OP_IMMEDIATE, ADD, first, ZERO, small);
	case FORM(1, 3): /* c.lui, c.addi16sp */
		return first != SP ? small << 12 | first << 7 | LUI : immediateType(OP_IMMEDIATE, ADD, SP, SP,
			signExtend(high << 9 | FIELD(half, 3, 2) << 7 | FIELD(half, 5, 1) << 6 | FIELD(half, 2, 1) << 5 |
				FIELD(half, 6, 1) << 4, 10));
	case FORM(1, 4):
		switch (FIELD(half, 10, 2)) {
		case 0: return immediateType(OP_IMMEDIATE, SHIFT_RIGHT, shortFirst, shortFirst, second);
		case 1: return immediateType(OP_IMMEDIATE, SHIFT_RIGHT, shortFirst, shortFirst, second) | ALTERNATE;
		case 2: return immediateType(OP_IMMEDIATE, AND, shortFirst, shortFirst, small);
		default: return registerType(arithmetic[FIELD(half, 5, 2)], !FIELD(half, 5, 2), shortFirst, shortFirst, shortSecond);
		}
	case FORM(1, 5): return jump(ZERO, half);
	case FORM(1, 6): return branchOnZero(EQUAL, shortFirst, half);
	case FORM(1, 7): return branchOnZero(UNEQUAL, shortFirst, half);
	case FORM(2, 0): return immediateType(OP_IMMEDIATE, SHIFT_LEFT, first, first, second);
	case FORM(2, 2): return immediateType(LOAD, WORD, first, SP, FIELD(half, 2, 2) << 6 | high << 5 | FIELD(half, 4, 3) << 2);
	case FORM(2, 4): /* c.mv, c.add; c.jr, c.jalr; c.ebreak */
		if (second)
			return registerType(ADD, false, first, high ? first : ZERO, second);
		return first ? immediateType(JALR, 0, high ? RA : ZERO, first, 0) : EBREAK;
	case FORM(2, 6): return storeWord(second, SP, FIELD(half, 7, 2) << 6 | FIELD(half, 9, 4) << 2);
	default: return ILLEGAL;
	}
}
