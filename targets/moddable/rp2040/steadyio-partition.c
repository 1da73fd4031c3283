/* The part of an RP2040's flash that the SDK sets aside for storage. */
#include "xsmc.h"
#include "xsHost.h"

/* Gives the offset in the whole flash of a range within the partition. */
static uint32_t offsetOf(xsMachine *the, uint32_t address, uint32_t length)
{
	uint32_t start, size;
	if (!modGetPartition(kPartitionStorage, &start, &size) || address > size || length > size - address)
		xsRangeError("outside the partition");
	return start + address;
}

void steadyio_storage_size(xsMachine *the)
{
	uint32_t size = 0;
	modGetPartition(kPartitionStorage, C_NULL, &size);
	xsmcSetInteger(xsResult, size);
}

/* (buf, address) */
void steadyio_storage_read(xsMachine *the)
{
	uint32_t address = xsmcToInteger(xsArg(1));
	xsUnsignedValue length;
	void *bytes;
	xsmcGetBufferWritable(xsArg(0), &bytes, &length);
	modSPIRead(offsetOf(the, address, length), length, bytes);
	xsmcSetInteger(xsResult, length);
}

/* (buf, address) */
void steadyio_storage_write(xsMachine *the)
{
	uint32_t address = xsmcToInteger(xsArg(1)), offset, at, count;
	uint8_t page[FLASH_PAGE_SIZE], *bytes;
	xsUnsignedValue length;
	xsmcGetBufferReadable(xsArg(0), (void **)&bytes, &length);
	offset = offsetOf(the, address, length);
	/* Through RAM, as the bytes may lie in the flash, and a page at a time, as interrupts are off meanwhile. */
	for (at = 0; at < length; at += count) {
		count = MIN(length - at, FLASH_PAGE_SIZE - (offset + at) % FLASH_PAGE_SIZE);
		c_memcpy(page, bytes + at, count);
		modSPIWrite(offset + at, count, page);
	}
}

/* (address, length), both multiples of 4096 */
void steadyio_storage_erase(xsMachine *the)
{
	uint32_t address = xsmcToInteger(xsArg(0)), length = xsmcToInteger(xsArg(1));
	if (!modSPIErase(offsetOf(the, address, length), length))
		xsUnknownError("erase failed");
}
