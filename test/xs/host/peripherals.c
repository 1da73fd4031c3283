/* An SPI bus, a bank of pins, a partition and a tick count for the benchmark. They are C, as on a board, and take no wire time. */
#include "xsmc.h"

#include <string.h>

static uint8_t latestSent, cells[4096];
static xsIntegerValue levels, ticks;

void host_echo_spi_write(xsMachine *the)
{
	xsUnsignedValue length;
	uint8_t *data;
	xsmcGetBufferReadable(xsArg(0), (void **)&data, &length);
	latestSent = data[length - 1];
}

/* Its device answers each byte with the one before. */
void host_echo_spi_transfer(xsMachine *the)
{
	xsUnsignedValue length;
	uint8_t *data, answer = latestSent;
	xsmcGetBufferWritable(xsArg(0), (void **)&data, &length);
	latestSent = data[length - 1];
	memmove(data + 1, data, length - 1);
	data[0] = answer;
}

void host_bank_write(xsMachine *the)
{
	levels = xsmcToInteger(xsArg(0));
}

void host_bank_read(xsMachine *the)
{
	xsmcSetInteger(xsResult, levels);
}

static uint8_t *cellsAt(xsMachine *the, xsUnsignedValue length)
{
	xsUnsignedValue address = xsmcToInteger(xsArg(1));
	if (address > sizeof(cells) || length > sizeof(cells) - address)
		xsRangeError("outside the partition");
	return cells + address;
}

void host_ram_partition_read(xsMachine *the)
{
	xsUnsignedValue length;
	void *data;
	xsmcGetBufferWritable(xsArg(0), &data, &length);
	memcpy(data, cellsAt(the, length), length);
}

void host_ram_partition_write(xsMachine *the)
{
	xsUnsignedValue length;
	void *data;
	xsmcGetBufferReadable(xsArg(0), &data, &length);
	memcpy(cellsAt(the, length), data, length);
}

/* A millisecond passes with each reading. */
void host_ticks(xsMachine *the)
{
	xsmcSetInteger(xsResult, ++ticks);
}
