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
/* After that has done nothing: makes WouldBlock the result and returns 1, if the source is a ring that may yet get the bytes. */
int steadyioMustWait(txMachine *the, txSlot *source, uint32_t length);

/* What a source holds. A window is a ring that never wraps, and has no `lengthField`. */
typedef Ring Held;

/* The bytes from a stream's `start` to the field `endId`. Returns 0 for one that script has to deal with, such as a preloaded one. */
int steadyioFindWindow(txMachine *the, const txSlot *stream, txID endId, Held *window, int access);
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

/* The field, if there is one, it holds a size and it can be set. */
static inline txSlot *asCounter(txSlot *field, uint32_t *size)
{
	return isSize(field, size) && !(field->flag & XS_DONT_SET_FLAG) ? field : C_NULL;
}

static inline txSlot *findCounter(const txSlot *object, txID id, uint32_t *size)
{
	return asCounter(findField(object, id), size);
}

#endif
