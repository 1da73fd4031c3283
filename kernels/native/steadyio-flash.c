/* The fronts of FlashRegion and FlashStream. */
#include "flash-calls.h"

enum { WRITE_STEP = 256 };

static void callFlash(txMachine *the, txID method, int64_t address, Part part)
{
	pushCall(the, mxThis, xsID_flash, method);
	mxPushUndefined();
	setWhole(the->stack, address);
	runWithPart(the, 1, part);
}

static void forward(txMachine *the, txID method)
{
	Part part = toPart(the, 1);
	const txSlot *base = findField(mxThis, xsID_address);
	uint32_t address;
	int64_t start;
	if (part.length && base && isWhole(base, &start) && isSize(mxArgv(0), &address) &&
		address + part.length <= sizeIn(mxThis, xsID_reach))
		callFlash(the, method, start + address, part);
	else
		steadyioRunGeneral(the);
}

void steadyio_flash_region_read(txMachine *the)
{
	forward(the, xsID_read);
}

void steadyio_flash_region_program(txMachine *the)
{
	forward(the, xsID_program);
}

/* Moves `part`, or as much as lies before the stream's field `end`, and tells whether that settled the call. */
static int moveStream(txMachine *the, txID method, txID end, Part part, uint32_t unit)
{
	uint32_t at, limit = sizeIn(mxThis, end), count;
	if (!unit || !isSize(findField(mxThis, xsID_at), &at) || at >= limit)
		return 0;
	part.length = smaller(part.length, limit - at);
	if (unit > 1)
		part.length -= part.length % unit;
	if (!part.length)
		return 0;
	callFlash(the, method, at, part);
	if (isSize(mxResult, &count)) {
		setUnsigned(toField(the, mxThis, xsID_at, WRITABLE), at + count);
		return 1;
	}
	return !isWouldBlock(the);
}

void steadyio_flash_stream_read(txMachine *the)
{
	if (!moveStream(the, xsID_read, xsID_readEnd, toPart(the, 0), 1))
		steadyioRunGeneral(the);
}

void steadyio_flash_stream_write(txMachine *the)
{
	Part part = toPart(the, 0);
	uint32_t unit = sizeIn(mxThis, xsID_writeSize);
	part.length = smaller(part.length, unit > WRITE_STEP ? unit : WRITE_STEP);
	if (!moveStream(the, xsID_program, xsID_writeEnd, part, unit))
		steadyioRunGeneral(the);
}
