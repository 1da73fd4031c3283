/*
 * Transfers to and from our own streams, with no call through the engine.
 *
 * A stream is known by the C function that is its `write` or `read`, so one whose method was replaced is left alone.
 */
#ifndef STEADYIO_WHOLE_H
#define STEADYIO_WHOLE_H

#include "arguments.h"

/*
 * Each returns 0 if it did nothing. Otherwise all bytes have moved, and mxResult holds what the method would return.
 * A Uart's port may run script after the bytes are copied, so the sink's slot must lie on the stack.
 */
int steadyioWriteWhole(txMachine *the, txSlot *sink, const uint8_t *data, uint32_t length);
int steadyioReadWhole(txMachine *the, txSlot *source, uint8_t *data, uint32_t length);

/* What a source holds. A window is a ring that never wraps, and has no `lengthField`. */
typedef Ring Held;

/* Returns 0 unless the source is one of ours. */
int steadyioFindHeld(txMachine *the, const txSlot *source, Held *held);

/* What `fillBuf` would lend. */
static inline Bytes lentOf(const Held *held)
{
	Bytes lent;
	lent.data = held->storage.data + held->start;
	lent.length = smaller(held->length, held->storage.length - held->start);
	return lent;
}

static inline void consumeHeld(Held *held, uint32_t count)
{
	if (held->lengthField)
		consume(held, count);
	else
		setInteger(held->startField, held->start + count);
}

/* An own field that holds a size and can be set, or NULL. */
static inline txSlot *findCounter(const txSlot *object, txID id, uint32_t *size)
{
	txSlot *field = findField(object, id);
	return isSize(field, size) && !(field->flag & XS_DONT_SET_FLAG) ? field : C_NULL;
}

#endif
