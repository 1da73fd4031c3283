/*
 * Checked access to a kernel's arguments.
 *
 * No accessor here coerces a value, runs a getter or allocates. So no script and no collection can run while a
 * kernel holds a pointer into a buffer.
 */
#ifndef STEADYIO_ARGUMENTS_H
#define STEADYIO_ARGUMENTS_H

/* xsmcGet and xsmcSet would cost more than the rest of a kernel together, so fields are read as slots. */
#include "xsAll.h"
#include "mc.xs.h"

extern txInteger _xsmcGetBuffer(txMachine *the, txSlot *slot, void **data, txUnsigned *count, txBoolean writable);

typedef struct {
	uint8_t *data;
	uint32_t length;
} Bytes;

enum { READABLE, WRITABLE };

static inline void throwBadRange(txMachine *the)
{
	mxRangeError("not a range within a Uint8Array");
}

static inline void needArguments(txMachine *the, txInteger count)
{
	if (mxArgc < count)
		throwBadRange(the);
}

/* A whole number from 0 to 2^31 - 1. */
static inline uint32_t toSize(txMachine *the, const txSlot *slot)
{
	if (slot->kind == XS_INTEGER_KIND && slot->value.integer >= 0)
		return (uint32_t)slot->value.integer;
	if (slot->kind != XS_NUMBER_KIND || !(slot->value.number >= 0 && slot->value.number <= 0x7fffffff) ||
		slot->value.number != (int32_t)slot->value.number)
		throwBadRange(the);
	return (uint32_t)slot->value.number;
}

static inline void setInteger(txSlot *slot, uint32_t value)
{
	slot->kind = XS_INTEGER_KIND;
	slot->value.integer = (txInteger)value;
}

/* All of a buffer. XS throws if it is no buffer, is detached, or is to be written and lies in ROM. */
static inline Bytes toBytes(txMachine *the, txSlot *slot, int access)
{
	void *data;
	txUnsigned length;
	Bytes bytes;
	_xsmcGetBuffer(the, slot, &data, &length, access);
	bytes.data = data;
	bytes.length = length;
	return bytes;
}

static inline Bytes within(txMachine *the, Bytes bytes, uint32_t from, uint32_t count)
{
	if (from > bytes.length || count > bytes.length - from)
		throwBadRange(the);
	bytes.data += from;
	bytes.length = count;
	return bytes;
}

/* The range that the arguments at these three places give. */
static inline Bytes toRange(txMachine *the, int buf, int offset, int length, int access)
{
	needArguments(the, length + 1);
	return within(the, toBytes(the, mxArgv(buf), access), toSize(the, mxArgv(offset)), toSize(the, mxArgv(length)));
}

/* An object's own field, or NULL. A preloaded object has an ID, and counts as having no fields: they lie in ROM. */
static inline txSlot *findField(const txSlot *object, txID id)
{
	txSlot *field;
	if (object->kind != XS_REFERENCE_KIND || object->value.reference->ID != XS_NO_ID)
		return C_NULL;
	for (field = object->value.reference->next; field; field = field->next)
		if (field->ID == id && !(field->flag & XS_INTERNAL_FLAG))
			return field;
	return C_NULL;
}

static inline txSlot *toField(txMachine *the, const txSlot *object, txID id, int access)
{
	txSlot *field = findField(object, id);
	if (!field || (access == WRITABLE && (field->flag & XS_DONT_SET_FLAG)))
		mxTypeError("not a ring, reader or CRC that was made at run time");
	return field;
}

/* `length` bytes that begin at `start`, and wrap at the end of `storage`. */
typedef struct {
	txSlot *startField, *lengthField;
	uint32_t start, length;
	Bytes storage;
} Ring;

static inline void toRing(txMachine *the, const txSlot *object, Ring *ring, int access)
{
	ring->startField = toField(the, object, xsID_start, WRITABLE);
	ring->lengthField = toField(the, object, xsID_length, WRITABLE);
	ring->start = toSize(the, ring->startField);
	ring->length = toSize(the, ring->lengthField);
	ring->storage = toBytes(the, toField(the, object, xsID_buffer, READABLE), access);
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

static inline void consume(Ring *ring, uint32_t count)
{
	setInteger(ring->startField, ringIndex(ring, count));
	setInteger(ring->lengthField, ring->length - count);
}

/* Begins a call of a method of `this`. Script runs from here on, so no earlier pointer may be used again. */
static inline void pushMethod(txMachine *the, txID id)
{
	mxPushSlot(mxThis);
	mxDub();
	mxGetID(id);
	mxCall();
}

#endif
