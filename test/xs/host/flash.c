/*
 * NOR flash for the benchmark, as a partition and as a 25-series chip behind SPI and a select pin. It is C, as on a
 * board, and takes no wire time. Each side of a case has a bank of its own.
 */
#include "xsmc.h"

#include <string.h>

enum { BANKS = 128, BANK_SIZE = 0x10000, BLOCK_SIZE = 0x1000 };
enum { PROGRAM = 0x02, READ = 0x03, WRITE_DISABLE = 0x04, READ_STATUS = 0x05, WRITE_ENABLE = 0x06, ERASE = 0x20, READ_ID = 0x9f };
enum { BUSY = 1, WRITE_LATCH = 2 };

static uint8_t banks[BANKS][BANK_SIZE], *cells = banks[0];
static uint8_t opcode, status;
static uint32_t clocked, address;

/* (bank, erases) */
void host_flash_use_bank(xsMachine *the)
{
	cells = banks[xsmcToInteger(xsArg(0)) & (BANKS - 1)];
	if (xsmcToBoolean(xsArg(1)))
		memset(cells, 0xff, BANK_SIZE);
}

static uint8_t *cellsAt(xsMachine *the, xsUnsignedValue at, xsUnsignedValue length)
{
	if (at > BANK_SIZE || length > BANK_SIZE - at)
		xsRangeError("outside the flash");
	return cells + at;
}

static void clearBits(uint8_t *target, const uint8_t *data, xsUnsignedValue length)
{
	while (length--)
		*target++ &= *data++;
}

void host_flash_read(xsMachine *the)
{
	xsUnsignedValue length;
	void *data;
	xsmcGetBufferWritable(xsArg(0), &data, &length);
	memcpy(data, cellsAt(the, xsmcToInteger(xsArg(1)), length), length);
}

void host_flash_write(xsMachine *the)
{
	xsUnsignedValue length;
	void *data;
	xsmcGetBufferReadable(xsArg(0), &data, &length);
	clearBits(cellsAt(the, xsmcToInteger(xsArg(1)), length), data, length);
}

void host_flash_erase_block(xsMachine *the)
{
	memset(cellsAt(the, xsmcToInteger(xsArg(0)) * BLOCK_SIZE, BLOCK_SIZE), 0xff, BLOCK_SIZE);
}

/* A program or erase shows as busy to one status read. */
void host_flash_select(xsMachine *the)
{
	if (!xsmcToInteger(xsArg(0)))
		clocked = address = opcode = 0;
	else if (opcode == WRITE_ENABLE || opcode == WRITE_DISABLE)
		status = opcode == WRITE_ENABLE ? WRITE_LATCH : 0;
	else if (opcode == READ_STATUS && status & BUSY)
		status = 0;
	else if ((opcode == PROGRAM || opcode == ERASE) && status) {
		status |= BUSY;
		if (opcode == ERASE)
			memset(cellsAt(the, address, BLOCK_SIZE), 0xff, BLOCK_SIZE);
	}
}

static void exchange(xsMachine *the, int answers)
{
	static const uint8_t id[] = { 0xef, 0x40, 0x10 };
	xsUnsignedValue length;
	uint8_t *data;
	xsmcGetBufferWritable(xsArg(0), (void **)&data, &length);
	for (; length && (!clocked || (clocked < 4 && opcode != READ_STATUS && opcode != READ_ID)); clocked++, data++, length--)
		if (clocked)
			address = address << 8 | *data;
		else
			opcode = *data;
	if (opcode == PROGRAM && status)
		clearBits(cellsAt(the, address, length), data, length);
	else if (answers && opcode == READ)
		memcpy(data, cellsAt(the, address, length), length);
	else if (answers && opcode == READ_ID && length <= sizeof(id))
		memcpy(data, id, length);
	else if (answers)
		memset(data, opcode == READ_STATUS ? status : 0xff, length);
	address += length;
}

void host_flash_spi_write(xsMachine *the)
{
	exchange(the, 0);
}

void host_flash_spi_transfer(xsMachine *the)
{
	exchange(the, 1);
}
