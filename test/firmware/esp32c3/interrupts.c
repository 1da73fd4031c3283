/* The interrupt matrix, which routes each source to one of the CPU's 31 lines. All are taken as levels. */
#include "model.h"

enum { SPI2_SOURCE = 19, UART0_SOURCE = 21, RMT_SOURCE = 28, I2C_SOURCE = 29, TIMER_SOURCES = 37, SOFTWARE_SOURCES = 50 };
enum { ROUTES = INTERRUPTS, STATUS = INTERRUPTS + 0xf8, ENABLED = INTERRUPTS + 0x104, PRIORITIES = INTERRUPTS + 0x114,
	THRESHOLD = INTERRUPTS + 0x194, SOFTWARE_REQUESTS = SYSTEM + 0x28 };

static uint64_t updateSources(Chip *chip)
{
	uint64_t raised = (uint64_t)timerUpdate(chip) << TIMER_SOURCES;
	raised |= spiUpdate(chip) << SPI2_SOURCE | rmtUpdate(chip) << RMT_SOURCE | i2cUpdate(chip) << I2C_SOURCE;
	for (int port = 0; port < 2; port++)
		raised |= uartUpdate(chip, port) << (UART0_SOURCE + port);
	for (int i = 0; i < 4; i++)
		raised |= (uint64_t)(REG(SOFTWARE_REQUESTS + 4 * i) & 1) << (SOFTWARE_SOURCES + i);
	return raised;
}

void updatePeripherals(Chip *chip)
{
	chip->nextEvent = NEVER;
	uint64_t raised = updateSources(chip);
	REG(STATUS) = (uint32_t)raised;
	REG(STATUS + 4) = raised >> 32;

	uint32_t highest = 0;
	chip->cpu.pending = 0;
	for (; raised; raised &= raised - 1) {
		uint32_t line = REG(ROUTES + 4 * __builtin_ctzll(raised)) % 32, priority = REG(PRIORITIES + 4 * line) % 16;
		if (line && REG(ENABLED) & BIT(line) && priority >= REG(THRESHOLD) && priority > highest) {
			highest = priority;
			chip->cpu.pending = line;
		}
	}
}
