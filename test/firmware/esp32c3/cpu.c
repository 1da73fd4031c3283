/* The RV32IMC core. An exception is not taken: it ends the run, since the firmware could only panic. */
#include <string.h>
#include "model.h"
#include "opcodes.h"

enum { MSTATUS = 0x300, MTVEC = 0x305, MEPC = 0x341, MCAUSE = 0x342, MACHINE_CYCLES = 0x7e2, USER_CYCLES = 0x802 };
enum { ENABLED = BIT(3), WAS_ENABLED = BIT(7), WAS_MACHINE_MODE = 3 << 11 };

static uint32_t expansions[1 << 16];

__attribute__((constructor)) static void expandAll(void)
{
	for (uint32_t half = 0; half < 1 << 16; half++)
		expansions[half] = expandCompressed(half);
}

static inline uint32_t load(Chip *chip, uint32_t address, uint32_t size)
{
	const uint8_t *page = chip->readable[address >> PAGE_BITS];
	uint32_t value = 0;
	if (!page || address % PAGE_SIZE > PAGE_SIZE - size)
		return loadSlowly(chip, address, size);
	memcpy(&value, page + address % PAGE_SIZE, size);
	return value;
}

static inline void store(Chip *chip, uint32_t address, uint32_t value, uint32_t size)
{
	uint8_t *page = chip->writable[address >> PAGE_BITS];
	if (page && address % PAGE_SIZE <= PAGE_SIZE - size)
		memcpy(page + address % PAGE_SIZE, &value, size);
	else
		storeSlowly(chip, address, value, size);
}

static inline uint32_t calculate(uint32_t function, bool alternate, uint32_t a, uint32_t b)
{
	switch (function) {
	case ADD: return alternate ? a - b : a + b;
	case SHIFT_LEFT: return a << b % 32;
	case LESS: return (int32_t)a < (int32_t)b;
	case LESS_UNSIGNED: return a < b;
	case XOR: return a ^ b;
	case SHIFT_RIGHT: return alternate ? (uint32_t)((int32_t)a >> b % 32) : a >> b % 32;
	case OR: return a | b;
	default: return a & b;
	}
}

static uint32_t multiply(uint32_t function, uint32_t a, uint32_t b)
{
	int64_t signedA = (int32_t)a, signedB = (int32_t)b;
	switch (function) {
	case MUL: return a * b;
	case MULH: return signedA * signedB >> 32;
	case MULHSU: return signedA * (int64_t)b >> 32;
	case MULHU: return (uint64_t)a * b >> 32;
	case DIV: return b ? signedA / signedB : -1;
	case DIVU: return b ? a / b : UINT32_MAX;
	case REM: return b ? signedA % signedB : a;
	default: return b ? a % b : a;
	}
}

static uint32_t accessCsr(Chip *chip, uint32_t instruction)
{
	enum { REPLACE = 1, SET = 2, IMMEDIATE = 4 };
	Cpu *cpu = &chip->cpu;
	uint32_t number = instruction >> 20, function = FIELD(instruction, 12, 3), source = FIELD(instruction, 15, 5);
	uint32_t operand = function & IMMEDIATE ? source : cpu->x[source];
	uint32_t old = number == MACHINE_CYCLES || number == USER_CYCLES ? (uint32_t)chip->now : cpu->csr[number];
	cpu->csr[number] = function % 4 == REPLACE ? operand : function % 4 == SET ? old | operand : old & ~operand;
	return old;
}

/* Every call is a jump, so only jumps look for watches. */
static inline void countCall(Cpu *cpu, uint32_t target)
{
	for (uint32_t i = 0; i < cpu->watchCount; i++)
		cpu->watches[i].calls += cpu->watches[i].address == target;
}

static inline void step(Chip *chip)
{
	Cpu *cpu = &chip->cpu;
	uint32_t *x = cpu->x, pc = cpu->pc, word = load(chip, pc, 2), next = pc + 2;
	if (word % 4 == 3) {
		word |= load(chip, next, 2) << 16;
		next += 2;
	}
	else
		word = expansions[word];
	uint32_t *result = &x[FIELD(word, 7, 5)], function = FIELD(word, 12, 3);
	uint32_t a = x[FIELD(word, 15, 5)], b = x[FIELD(word, 20, 5)], immediate = (uint32_t)((int32_t)word >> 20);
	chip->now++;

	switch (FIELD(word, 0, 7)) {
	case LUI: *result = word & ~0xfffu; break;
	case AUIPC: *result = pc + (word & ~0xfffu); break;
	case OP_IMMEDIATE: *result = calculate(function, function == SHIFT_RIGHT && word & ALTERNATE, a, immediate); break;
	case OP: *result = word & MULTIPLY ? multiply(function, a, b) : calculate(function, word & ALTERNATE, a, b); break;
	case JAL:
		*result = next;
		next = pc + signExtend(FIELD(word, 31, 1) << 20 | FIELD(word, 12, 8) << 12 | FIELD(word, 20, 1) << 11 |
			FIELD(word, 21, 10) << 1, 21);
		countCall(cpu, next);
		break;
	case JALR:
		*result = next;
		next = (a + immediate) & ~1u;
		countCall(cpu, next);
		break;
	case BRANCH:
		if ((function >= BELOW ? a < b : function >= BELOW_SIGNED ? (int32_t)a < (int32_t)b : a == b) != function % 2)
			next = pc + signExtend(FIELD(word, 31, 1) << 12 | FIELD(word, 7, 1) << 11 | FIELD(word, 25, 6) << 5 |
				FIELD(word, 8, 4) << 1, 13);
		break;
	case LOAD:
		switch (function) {
		case WORD: *result = load(chip, a + immediate, 4); break;
		case BYTE: *result = signExtend(load(chip, a + immediate, 1), 8); break;
		case HALF: *result = signExtend(load(chip, a + immediate, 2), 16); break;
		case UNSIGNED_BYTE: *result = load(chip, a + immediate, 1); break;
		default: *result = load(chip, a + immediate, 2); break;
		}
		break;
	case STORE:
		a += (immediate & ~31u) | FIELD(word, 7, 5);
		if (function == WORD) store(chip, a, b, 4);
		else if (function == HALF) store(chip, a, b, 2);
		else store(chip, a, b, 1);
		break;
	case FENCE: break;
	case PRIVILEGED:
		if (function)
			*result = accessCsr(chip, word);
		else if (word == MRET) {
			uint32_t status = cpu->csr[MSTATUS];
			cpu->csr[MSTATUS] = (status & ~ENABLED) | (status & WAS_ENABLED ? ENABLED : 0) | WAS_ENABLED;
			next = cpu->csr[MEPC];
		}
		else if (word == WFI)
			cpu->asleep = true;
		else
			fail(chip, "a trap");
		wakeAt(chip, chip->now);
		break;
	default: fail(chip, "an illegal instruction");
	}
	x[0] = 0;
	cpu->pc = next;
}

static void takeInterrupt(Cpu *cpu)
{
	cpu->csr[MEPC] = cpu->pc;
	cpu->csr[MCAUSE] = BIT(31) | cpu->pending;
	cpu->csr[MSTATUS] = (cpu->csr[MSTATUS] & ~ENABLED) | WAS_ENABLED | WAS_MACHINE_MODE;
	cpu->pc = (cpu->csr[MTVEC] & ~3u) + 4 * cpu->pending;
}

/* Runs until that time, or until the instruction at `stopAt` is next. Time in which the core sleeps is skipped. */
void cpuRun(Chip *chip, Cycles until, uint32_t stopAt)
{
	Cpu *cpu = &chip->cpu;
	while (chip->now < until && cpu->pc != stopAt) {
		updatePeripherals(chip);
		wakeAt(chip, until);
		if (cpu->pending) {
			cpu->asleep = false;
			if (cpu->csr[MSTATUS] & ENABLED)
				takeInterrupt(cpu);
		}
		if (cpu->asleep) {
			chip->idle += chip->nextEvent - chip->now;
			chip->now = chip->nextEvent;
		}
		while (chip->now < chip->nextEvent && cpu->pc != stopAt)
			step(chip);
	}
}
