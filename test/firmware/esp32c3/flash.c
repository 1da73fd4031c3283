/* The chip's own flash, a W25Q32, behind the SPI1 controller. ESP-IDF turns the cache off while it is busy. */
#include <string.h>
#include "model.h"

enum { COMMAND = 0x00, ADDRESS = 0x04, OPCODE = 0x20, OUT_BITS = 0x24, IN_BITS = 0x28, STATUS = 0x2c, STATE = 0x54, DATA = 0x58 };
enum { DO_OPCODE = BIT(18), DO_ERASE_BLOCK = BIT(23), DO_ERASE_SECTOR = BIT(24), DO_PROGRAM = BIT(25),
	DO_READ_STATUS = BIT(27), DO_READ_ID = BIT(28), DO_WRITE_DISABLE = BIT(29), DO_WRITE_ENABLE = BIT(30) };
enum { DATA_SIZE = 64, JEDEC_ID = 0x1640ef, BUSY = 1, WRITE_ENABLED = 2, QUAD_ENABLED = 2 };
#define FLASH(offset) REG(SPI1 + (offset))

static uint32_t status(Chip *chip)
{
	return chip->now < chip->flashBusyUntil ? BUSY | WRITE_ENABLED : chip->flashWriteEnabled ? WRITE_ENABLED : 0;
}

static void startWriting(Chip *chip, Cycles duration)
{
	if (status(chip) != WRITE_ENABLED)
		fail(chip, "a write to flash that is busy or not enabled");
	chip->flashWriteEnabled = false;
	chip->flashBusyUntil = chip->now + duration;
}

static void erase(Chip *chip, uint32_t size, Cycles duration)
{
	startWriting(chip, duration);
	memset(chip->flash + (FLASH(ADDRESS) % FLASH_SIZE & -size), 0xff, size);
}

static void program(Chip *chip, uint32_t count)
{
	startWriting(chip, MS(0.25));
	for (uint32_t i = 0; i < count && i < DATA_SIZE; i++)
		chip->flash[(FLASH(ADDRESS) + i) % FLASH_SIZE] &= ((uint8_t *)&FLASH(DATA))[i];
}

static void runOpcode(Chip *chip, uint8_t opcode)
{
	switch (opcode) {
	case 0x9f: FLASH(DATA) = JEDEC_ID; break;
	case 0x05: FLASH(DATA) = status(chip); break;
	case 0x35: FLASH(DATA) = QUAD_ENABLED; break;
	case 0x06: chip->flashWriteEnabled = true; break;
	case 0x04: case 0x01: case 0x31: chip->flashWriteEnabled = false; break;
	case 0x20: erase(chip, 4096, MS(45)); break;
	case 0xd8: erase(chip, 65536, MS(150)); break;
	case 0x02: program(chip, (FIELD(FLASH(OUT_BITS), 0, 10) + 1) / 8); break;
	case 0x03: case 0x0b: case 0x3b: case 0xbb: case 0x6b: case 0xeb:
		for (uint32_t i = 0; i < (FIELD(FLASH(IN_BITS), 0, 10) + 1) / 8 && i < DATA_SIZE; i++)
			((uint8_t *)&FLASH(DATA))[i] = chip->flash[(FLASH(ADDRESS) + i) % FLASH_SIZE];
		break;
	default: FLASH(DATA) = 0;
	}
}

uint32_t flashRead(Chip *chip, uint32_t offset)
{
	return offset == COMMAND || offset == STATE ? 0 : FLASH(offset);
}

void flashWrote(Chip *chip, uint32_t offset, uint32_t value)
{
	if (offset != COMMAND) return;
	if (value & DO_WRITE_ENABLE) runOpcode(chip, 0x06);
	if (value & DO_WRITE_DISABLE) runOpcode(chip, 0x04);
	if (value & DO_READ_ID) runOpcode(chip, 0x9f);
	if (value & DO_READ_STATUS) FLASH(STATUS) = status(chip);
	if (value & DO_ERASE_SECTOR) runOpcode(chip, 0x20);
	if (value & DO_ERASE_BLOCK) runOpcode(chip, 0xd8);
	if (value & DO_PROGRAM) program(chip, FLASH(ADDRESS) >> 24);
	if (value & DO_OPCODE) runOpcode(chip, (uint8_t)FLASH(OPCODE));
}
