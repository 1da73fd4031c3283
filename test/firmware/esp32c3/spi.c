/* The general SPI controller, as a full-duplex master, and the DMA channel that feeds it. */
#include <string.h>
#include "model.h"

enum { COMMAND = 0x00, CLOCK = 0x0c, BITS = 0x1c, DMA_CONF = 0x30, INT_ENA = 0x34, INT_CLR = 0x38, INT_RAW = 0x3c,
	INT_ST = 0x40, DATA = 0x98 };
enum { START = BIT(24), DONE = BIT(12), DMA_IN = BIT(27), DMA_OUT = BIT(28), DATA_SIZE = 64, MAX_TRANSFER = 1 << 15 };
enum { CHANNEL_SPACING = 0xc0, IN_LINK = 0x80, OUT_LINK = 0xe0, IN_START = BIT(22), OUT_START = BIT(21), DMA_RAM = 0x3fc00000 };
#define SPI(offset) REG(SPI2 + (offset))

static uint32_t byteCount(Chip *chip)
{
	return FIELD(SPI(BITS), 0, 18) / 8 + 1;
}

static Cycles bitTime(Chip *chip)
{
	uint32_t clock = SPI(CLOCK), divider = clock >> 31 ? 1 : (FIELD(clock, 18, 4) + 1) * (FIELD(clock, 12, 6) + 1);
	return divider * (CPU_HZ / 80000000);
}

/* Copies from or to a list of descriptors, each of which has a size and length, a buffer, and the next. */
static void followLinks(Chip *chip, uint32_t link, uint8_t *bytes, uint32_t count, bool toMemory)
{
	for (uint32_t done = 0; done < count; link = loadSlowly(chip, link + 8, 4)) {
		uint32_t size = FIELD(loadSlowly(chip, link, 4), toMemory ? 0 : 12, 12), buffer = loadSlowly(chip, link + 4, 4);
		for (uint32_t i = 0; i < size && done < count; i++, done++)
			if (toMemory)
				*memoryAt(chip, buffer + i) = bytes[done];
			else
				bytes[done] = *memoryAt(chip, buffer + i);
	}
}

static void transfer(Chip *chip)
{
	uint8_t bytes[MAX_TRANSFER] = { 0 };
	uint32_t count = byteCount(chip);
	if (SPI(DMA_CONF) & DMA_OUT)
		followLinks(chip, chip->dmaOut, bytes, count, false);
	else
		memcpy(bytes, &SPI(DATA), DATA_SIZE);
	exchangeSpi(chip, bytes, count);
	if (SPI(DMA_CONF) & DMA_IN && chip->dmaIn)
		followLinks(chip, chip->dmaIn, bytes, count, true);
	else
		memcpy(&SPI(DATA), bytes, DATA_SIZE);
	chip->dmaIn = 0;
}

uint32_t spiRead(Chip *chip, uint32_t offset)
{
	if (offset == COMMAND)
		return chip->spiDoneAt == NEVER ? 0 : START;
	return offset == INT_ST ? SPI(INT_RAW) & SPI(INT_ENA) : SPI(offset);
}

void spiWrote(Chip *chip, uint32_t offset, uint32_t value)
{
	if (offset == COMMAND && value & START)
		chip->spiDoneAt = chip->now + 8 * byteCount(chip) * bitTime(chip);
	if (offset == INT_CLR) {
		SPI(INT_RAW) &= ~value;
		SPI(INT_CLR) = 0;
	}
}

/* No other peripheral here uses DMA, so any channel that starts is this one's. */
void dmaWrote(Chip *chip, uint32_t offset, uint32_t value)
{
	if (offset % CHANNEL_SPACING == IN_LINK && value & IN_START) {
		chip->dmaIn = DMA_RAM | FIELD(value, 0, 20);
		REG(GDMA + offset) &= ~IN_START;
	}
	if (offset >= OUT_LINK && (offset - OUT_LINK) % CHANNEL_SPACING == 0 && value & OUT_START) {
		chip->dmaOut = DMA_RAM | FIELD(value, 0, 20);
		REG(GDMA + offset) &= ~OUT_START;
	}
}

bool spiUpdate(Chip *chip)
{
	if (chip->now >= chip->spiDoneAt) {
		chip->spiDoneAt = NEVER;
		transfer(chip);
		SPI(INT_RAW) |= DONE;
	}
	wakeAt(chip, chip->spiDoneAt);
	return SPI(INT_RAW) & SPI(INT_ENA);
}
