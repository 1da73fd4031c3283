/* What the fronts of src/flash share. Each passes a range of its caller's buffer on to the layer below. */
#ifndef STEADYIO_FLASH_CALLS_H
#define STEADYIO_FLASH_CALLS_H

#include "frames.h"

/* Part of the buffer that is argument `buf`. It holds no pointer, so script may run. */
typedef struct {
	int buf;
	uint32_t offset, length;
} Part;

/* The arguments (buf, offset?, length?) from `first` on. */
static inline Part toPart(txMachine *the, int first)
{
	Part part;
	part.length = toOptionalRangeAt(the, first, READABLE).length;
	part.buf = first;
	if (!isSize(argument(the, first + 1), &part.offset))
		part.offset = 0;
	return part;
}

static inline uint32_t twoBytes(const uint8_t *data)
{
	return data[0] | (uint32_t)data[1] << 8;
}

/* An object's field, if it is a whole number from 0 to 2^31 - 1, and otherwise 0. */
static inline uint32_t sizeIn(const txSlot *object, txID id)
{
	uint32_t size;
	return isSize(findField(object, id), &size) ? size : 0;
}

/* Begins a call of a method of the object that `owner` has in its field `field`. */
static inline void pushCall(txMachine *the, const txSlot *owner, txID field, txID method)
{
	pushMethodOf(the, toField(the, owner, field, READABLE), method);
}

/* Ends a call that has `count` arguments so far with a part's three, and makes its outcome the front's result. */
static inline void runWithPart(txMachine *the, int count, Part part)
{
	mxPushSlot(mxArgv(part.buf));
	mxPushInteger((txInteger)part.offset);
	mxPushInteger((txInteger)part.length);
	mxRunCount(count + 3);
	mxPullSlot(mxResult);
}

/* Whether the result says that the flash is erasing. That moves on only when script polls it. */
static inline int isWouldBlock(txMachine *the)
{
	int waits;
	mxPushSlot(mxResult);
	mxGetID(xsID_kind);
	waits = isText(the->stack, "WouldBlock");
	mxPop();
	return waits;
}

#endif
