/*
 * Checked access to a kernel's arguments.
 *
 * Reading a property can run a getter, which can move, shrink or detach a buffer. So every kernel reads all
 * its properties first, takes pointers last, and is done with them before it stores a property.
 */
#ifndef STEADYIO_ARGUMENTS_H
#define STEADYIO_ARGUMENTS_H

#include <stdint.h>

#include "xsmc.h"
#include "mc.xs.h"

typedef struct {
	uint8_t *data;
	uint32_t length;
} Bytes;

enum { READABLE, WRITABLE };

static inline void throwBadRange(xsMachine *the)
{
	xsRangeError("not a range within a Uint8Array");
}

/* A whole number from 0 to 2^31 - 1. Nothing is coerced, so no script runs. */
static inline uint32_t toSize(xsMachine *the, xsSlot *value)
{
	xsType type = fxTypeOf(the, value);
	if (type == xsIntegerType) {
		xsIntegerValue integer = fxToInteger(the, value);
		if (integer >= 0)
			return (uint32_t)integer;
	}
	else if (type == xsNumberType) {
		xsNumberValue number = fxToNumber(the, value);
		if (number >= 0 && number <= INT32_MAX && number == (int32_t)number)
			return (uint32_t)number;
	}
	throwBadRange(the);
	return 0;
}

/* All of a buffer. XS throws if it is no buffer, is detached, or is to be written and lies in ROM. */
static inline Bytes toBytes(xsMachine *the, xsSlot *value, int access)
{
	void *data;
	xsUnsignedValue length;
	Bytes bytes;
	_xsmcGetBuffer(the, value, &data, &length, access);
	bytes.data = data;
	bytes.length = length;
	return bytes;
}

/* The range (buf, offset, length). */
static inline Bytes toRange(xsMachine *the, xsSlot *buf, xsSlot *offset, xsSlot *length, int access)
{
	uint32_t from = toSize(the, offset), count = toSize(the, length);
	Bytes bytes = toBytes(the, buf, access);
	if (from > bytes.length || count > bytes.length - from)
		throwBadRange(the);
	bytes.data += from;
	bytes.length = count;
	return bytes;
}

/* The range in three arguments, from `first` on. */
#define rangeArguments(first, access) toRange(the, &xsArg(first), &xsArg(first + 1), &xsArg(first + 2), access)

/* These two use the result slot as scratch, so a kernel sets its result last. */
static inline uint32_t getSize(xsMachine *the, xsSlot *object, xsIdentifier id)
{
	xsmcGet(xsResult, *object, id);
	return toSize(the, &xsResult);
}

static inline void setSize(xsMachine *the, xsSlot *object, xsIdentifier id, uint32_t value)
{
	xsmcSetInteger(xsResult, (xsIntegerValue)value);
	xsmcSet(*object, id, xsResult);
}

/* A ring's position. `storage` is taken later than the rest, by `lockRing`. */
typedef struct {
	uint32_t start, length;
	Bytes storage;
} Ring;

static inline void getRing(xsMachine *the, xsSlot *object, Ring *ring, xsSlot *buffer)
{
	ring->start = getSize(the, object, xsID_start);
	ring->length = getSize(the, object, xsID_length);
	xsmcGet(*buffer, *object, xsID_buffer);
}

static inline void lockRing(xsMachine *the, Ring *ring, xsSlot *buffer, int access)
{
	ring->storage = toBytes(the, buffer, access);
	if (ring->start >= ring->storage.length || ring->length > ring->storage.length)
		throwBadRange(the);
}

static inline uint32_t smaller(uint32_t a, uint32_t b)
{
	return a < b ? a : b;
}

/* The index `count` bytes after the ring's start. */
static inline uint32_t ringIndex(const Ring *ring, uint32_t count)
{
	uint32_t toEnd = ring->storage.length - ring->start;
	return count < toEnd ? ring->start + count : count - toEnd;
}

#endif
