/* The address space: ROM, RAM, the flash as the cache shows it, and the way to each peripheral. */
#include <stdarg.h>
#include <stdio.h>
#include "model.h"

enum { FLASH_DATA = 0x3c000000, FLASH_CODE = 0x42000000, MMU_PAGE = 0x10000, MMU_ENTRIES = 128, MMU_INVALID = BIT(8) };
enum { CACHE_CONTROL = CACHE, CACHE_ENABLE = BIT(0) };

void fail(Chip *chip, const char *format, ...)
{
	va_list values;
	va_start(values, format);
	vsnprintf(chip->failure, sizeof(chip->failure), format, values);
	va_end(values);
	longjmp(chip->stop, 1);
}

static void map(uint8_t **pages, uint32_t address, uint8_t *memory, uint32_t size)
{
	for (uint32_t offset = 0; offset < size; offset += PAGE_SIZE)
		pages[(address + offset) >> PAGE_BITS] = memory ? memory + offset : NULL;
}

static void mapRam(Chip *chip, uint32_t address, uint8_t *memory, uint32_t size)
{
	map(chip->readable, address, memory, size);
	map(chip->writable, address, memory, size);
}

/* ROM and RAM each appear twice: on the instruction bus, and in part on the data bus. */
void mapMemory(Chip *chip)
{
	map(chip->readable, 0x40000000, chip->rom, sizeof(chip->rom));
	map(chip->readable, 0x3ff00000, chip->rom + 0x40000, 0x20000);
	mapRam(chip, 0x4037c000, chip->ram, sizeof(chip->ram));
	mapRam(chip, 0x3fc80000, chip->ram + 0x4000, 0x60000);
	mapRam(chip, 0x50000000, chip->rtcRam, sizeof(chip->rtcRam));
}

void mapFlash(Chip *chip)
{
	for (uint32_t i = 0; i < MMU_ENTRIES; i++) {
		uint32_t entry = REG(MMU + 4 * i);
		bool visible = REG(CACHE_CONTROL) & CACHE_ENABLE && !(entry & MMU_INVALID);
		uint8_t *memory = visible ? chip->flash + entry * MMU_PAGE % FLASH_SIZE : NULL;
		map(chip->readable, FLASH_DATA + i * MMU_PAGE, memory, MMU_PAGE);
		map(chip->readable, FLASH_CODE + i * MMU_PAGE, memory, MMU_PAGE);
	}
}

/* A byte of RAM. */
uint8_t *memoryAt(Chip *chip, uint32_t address)
{
	uint8_t *page = chip->writable[address >> PAGE_BITS];
	if (!page)
		fail(chip, "no RAM at 0x%08x", address);
	return page + address % PAGE_SIZE;
}

static bool isRegister(uint32_t address)
{
	return address - PERIPHERALS < 0x100000;
}

static uint32_t readRegister(Chip *chip, uint32_t place)
{
	uint32_t offset = place % 0x1000;
	switch (place - offset) {
	case UART0: case UART1: return uartRead(chip, place >= UART1, offset);
	case SPI1: return flashRead(chip, offset);
	case GPIO: return gpioRead(chip, offset);
	case I2C: return i2cRead(chip, offset);
	case SYSTIMER: return timerRead(chip, offset);
	case SPI2: return spiRead(chip, offset);
	default: return systemRead(chip, place);
	}
}

static void writeRegister(Chip *chip, uint32_t place, uint32_t value)
{
	uint32_t offset = place % 0x1000, before = REG(place);
	REG(place) = value;
	wakeAt(chip, chip->now);
	switch (place - offset) {
	case UART0: case UART1: uartWrote(chip, place >= UART1, offset, value, before); break;
	case SPI1: flashWrote(chip, offset, value); break;
	case GPIO: gpioWrote(chip, offset, value); break;
	case I2C: i2cWrote(chip, offset, value); break;
	case SYSTIMER: timerWrote(chip, offset, value, before); break;
	case SPI2: spiWrote(chip, offset, value); break;
	case GDMA: dmaWrote(chip, offset, value); break;
	case MMU: mapFlash(chip); break;
	default:
		if (place == CACHE_CONTROL)
			mapFlash(chip);
		systemWrote(chip, place, value);
	}
}

/* For a register, and for an access that lies across two pages. */
uint32_t loadSlowly(Chip *chip, uint32_t address, uint32_t size)
{
	uint32_t value = 0;
	if (isRegister(address))
		return (readRegister(chip, (address - PERIPHERALS) & ~3u) >> 8 * (address % 4)) & (UINT32_MAX >> 8 * (4 - size));
	for (uint32_t at = address + size; at-- > address;) {
		const uint8_t *page = chip->readable[at >> PAGE_BITS];
		if (!page)
			fail(chip, "a read of 0x%08x%s", at, REG(CACHE_CONTROL) & CACHE_ENABLE ? "" : " with the cache off");
		value = value << 8 | page[at % PAGE_SIZE];
	}
	return value;
}

void storeSlowly(Chip *chip, uint32_t address, uint32_t value, uint32_t size)
{
	if (!isRegister(address))
		for (uint32_t i = 0; i < size; i++)
			*memoryAt(chip, address + i) = value >> 8 * i;
	else if (size == 4)
		writeRegister(chip, address - PERIPHERALS, value);
	else
		fail(chip, "a write of part of the register 0x%08x", address);
}
