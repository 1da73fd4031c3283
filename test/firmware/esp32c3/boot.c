/* Power-up: the ROM sets up its own data, and this file then does the bootloader's work. */
#include <string.h>
#include "model.h"

enum { RESET_VECTOR = 0x40000000, ROM_MAIN = 0x40047e3c, ROM_FLASH_CHIP = 0x3fcdfff0 };
enum { APP = 0x10000, IMAGE_MAGIC = 0xe9, IMAGE_HEADER_SIZE = 24, MMU_INVALID = BIT(8) };

static uint32_t flashWord(Chip *chip, uint32_t place)
{
	uint32_t word;
	memcpy(&word, chip->flash + place, sizeof(word));
	return word;
}

static void loadSegment(Chip *chip, uint32_t address, uint32_t place, uint32_t size)
{
	if (place > FLASH_SIZE || size > FLASH_SIZE - place)
		fail(chip, "a segment that leaves the flash");
	if (address >> 24 == 0x3c || address >> 24 == 0x42)
		for (uint32_t page = address >> 16; page << 16 < address + size; page++)
			REG(MMU + 4 * (page % 128)) = ((page << 16) + place - address) >> 16;
	else if (address)
		for (uint32_t i = 0; i < size; i++)
			*memoryAt(chip, address + i) = chip->flash[place + i];
}

static void loadApp(Chip *chip)
{
	if (chip->flash[APP] != IMAGE_MAGIC)
		fail(chip, "no app in the flash");
	for (uint32_t i = 0; i < 128; i++)
		REG(MMU + 4 * i) = MMU_INVALID;
	for (uint32_t i = 0, place = APP + IMAGE_HEADER_SIZE; i < chip->flash[APP + 1]; i++) {
		uint32_t size = flashWord(chip, place + 4);
		loadSegment(chip, flashWord(chip, place), place + 8, size);
		place += 8 + size;
	}
	chip->cpu.pc = flashWord(chip, APP + 4);
}

void powerUp(Chip *chip)
{
	mapMemory(chip);
	chip->spiDoneAt = chip->i2c.doneAt = NEVER;
	uartReset(chip, 0);
	uartReset(chip, 1);
	for (int pin = 0; pin < PIN_COUNT; pin++)
		REG(GPIO + 0x554 + 4 * pin) = 128; /* a plain output, once enabled */
}

void boot(Chip *chip)
{
	chip->cpu.pc = RESET_VECTOR;
	cpuRun(chip, MS(10), ROM_MAIN);
	if (chip->cpu.pc != ROM_MAIN)
		fail(chip, "a ROM other than that of revision 3");

	loadApp(chip);
	uint32_t flashChip = loadSlowly(chip, ROM_FLASH_CHIP, 4);
	storeSlowly(chip, flashChip, 0xef4016, 4);
	storeSlowly(chip, flashChip + 4, FLASH_SIZE, 4);
	REG(RTC_CNTL + 0xb8) = 40 << 16 | 40; /* the crystal's MHz, twice */
	REG(SYSTEM + 0x58) = BIT(10); /* the CPU runs from the PLL, */
	REG(SYSTEM + 0x08) = 5; /* at 160 MHz */
	REG(SYSTIMER) = BIT(30) | BIT(26) | BIT(25); /* its reset value */
	REG(SPI0 + 0x08) = BIT(23) | BIT(13); /* the flash is read in DIO mode */
	REG(CACHE) = BIT(0);
	mapFlash(chip);
}
