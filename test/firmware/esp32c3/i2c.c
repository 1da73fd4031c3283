/* The I2C controller, as a master. It runs its list of commands at once, and interrupts when their bits would have passed. */
#include "model.h"

enum { SCL_LOW = 0x00, CONTROL = 0x04, STATUS = 0x08, FIFO_CONF = 0x18, DATA = 0x1c, INT_RAW = 0x20, INT_CLR = 0x24,
	INT_ENA = 0x28, INT_ST = 0x2c, SCL_HIGH = 0x38, CLOCK = 0x54, COMMANDS = 0x58, BUS_CLEAR = 0x80 };
enum { START = BIT(5), RESET = BIT(10), UPDATE = BIT(11), BUSY = BIT(4), RESET_INPUT = BIT(12), RESET_OUTPUT = BIT(13) };
enum { INT_PAUSED = BIT(3), INT_COMPLETE = BIT(7), INT_NACK = BIT(10) };
enum { WRITE = 1, STOP = 2, READ = 3, PAUSE = 4, RESTART = 6, COMMAND_COUNT = 8, CHECK_ACK = BIT(8), BITS_PER_BYTE = 9 };
#define BUS(offset) REG(I2C + (offset))

static Cycles bitTime(Chip *chip)
{
	uint32_t period = FIELD(BUS(SCL_LOW), 0, 9) + 1 + FIELD(BUS(SCL_HIGH), 0, 9) + FIELD(BUS(SCL_HIGH), 9, 7);
	return period * (FIELD(BUS(CLOCK), 0, 8) + 1) * (CPU_HZ / 40000000);
}

static bool writeByte(Chip *chip)
{
	I2c *i2c = &chip->i2c;
	uint8_t byte = fifoTake(&i2c->output);
	bool isAddress = i2c->expectsAddress;
	i2c->expectsAddress = false;
	return isAddress ? callWire(chip, "i2cStart", byte >> 1, 0) : callWire(chip, "i2cWrite", byte, 0);
}

static uint32_t stop(Chip *chip, uint32_t outcome)
{
	if (chip->i2c.busy)
		callWire(chip, "i2cStop", 0, 0);
	chip->i2c.busy = false;
	return outcome;
}

/* Returns the interrupt with which the list ends, or 0 to go on. */
static uint32_t runCommand(Chip *chip, uint32_t command, uint32_t *bits)
{
	I2c *i2c = &chip->i2c;
	switch (FIELD(command, 11, 3)) {
	case RESTART:
		i2c->busy = i2c->expectsAddress = true;
		return 0;
	case WRITE:
		for (uint32_t i = 0; i < FIELD(command, 0, 8); i++) {
			*bits += BITS_PER_BYTE;
			if (!writeByte(chip) && command & CHECK_ACK)
				return stop(chip, INT_NACK);
		}
		return 0;
	case READ:
		for (uint32_t i = 0; i < FIELD(command, 0, 8); i++, *bits += BITS_PER_BYTE) {
			if (i2c->input.count == I2C_FIFO_SIZE)
				fail(chip, "an overflow of the I2C FIFO");
			fifoPut(&i2c->input, (uint8_t)callWire(chip, "i2cRead", 0, 0));
		}
		return 0;
	case STOP: return stop(chip, INT_COMPLETE);
	case PAUSE: return INT_PAUSED;
	default: fail(chip, "an unknown I2C command");
	}
}

static void runCommands(Chip *chip)
{
	uint32_t bits = 1, outcome = 0;
	for (uint32_t i = 0; i < COMMAND_COUNT && !outcome; i++) {
		outcome = runCommand(chip, BUS(COMMANDS + 4 * i), &bits);
		BUS(COMMANDS + 4 * i) |= BIT(31);
	}
	chip->i2c.outcome = outcome;
	chip->i2c.doneAt = chip->now + bits * bitTime(chip);
}

uint32_t i2cRead(Chip *chip, uint32_t offset)
{
	I2c *i2c = &chip->i2c;
	switch (offset) {
	case CONTROL: return BUS(CONTROL) & ~(START | RESET | UPDATE);
	case STATUS: return i2c->output.count << 18 | i2c->input.count << 8 | (i2c->busy || i2c->doneAt != NEVER ? BUSY : 0);
	case DATA: return fifoTake(&i2c->input);
	case INT_ST: return BUS(INT_RAW) & BUS(INT_ENA);
	case BUS_CLEAR: return BUS(BUS_CLEAR) & ~BIT(0);
	default: return BUS(offset);
	}
}

void i2cWrote(Chip *chip, uint32_t offset, uint32_t value)
{
	I2c *i2c = &chip->i2c;
	if (offset == CONTROL && value & START)
		runCommands(chip);
	if (offset == DATA && i2c->output.count < I2C_FIFO_SIZE)
		fifoPut(&i2c->output, (uint8_t)value);
	if (offset == FIFO_CONF && value & RESET_INPUT)
		i2c->input.count = 0;
	if (offset == FIFO_CONF && value & RESET_OUTPUT)
		i2c->output.count = 0;
	if (offset == INT_CLR)
		BUS(INT_RAW) &= ~value;
}

bool i2cUpdate(Chip *chip)
{
	if (chip->now >= chip->i2c.doneAt) {
		chip->i2c.doneAt = NEVER;
		BUS(INT_RAW) |= chip->i2c.outcome;
	}
	wakeAt(chip, chip->i2c.doneAt);
	return BUS(INT_RAW) & BUS(INT_ENA);
}
