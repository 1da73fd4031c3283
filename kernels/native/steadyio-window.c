/* Streams over one flat array or ring, and whole transfers. kernels/portable/window.ts states the contract. */
#include "whole.h"

/* The bytes from a stream's `start` to the field `endId`. */
typedef struct {
	txSlot *startField;
	Bytes bytes;
} Window;

/* Returns 0 for a stream that script has to deal with, such as one that was preloaded. */
static int findWindow(txMachine *the, const txSlot *stream, txID endId, Window *window, int access)
{
	txSlot *start = findField(stream, xsID_start), *buffer = findField(stream, xsID_buffer);
	uint32_t from, to;
	if (!isSize(start, &from) || !isSize(findField(stream, endId), &to) || to < from || !buffer || (start->flag & XS_DONT_SET_FLAG))
		return 0;
	window->startField = start;
	window->bytes = within(the, toBytes(the, buffer, access), from, to - from);
	setInteger(start, from);
	return 1;
}

static void advance(txMachine *the, Window *window, uint32_t count)
{
	window->startField->value.integer += (txInteger)count;
	setInteger(mxResult, count);
}

static int writeToWindow(txMachine *the, const txSlot *sink, const uint8_t *data, uint32_t length)
{
	Window window;
	if (!findWindow(the, sink, xsID_limit, &window, WRITABLE) || length > window.bytes.length)
		return 0;
	c_memmove(window.bytes.data, data, length);
	advance(the, &window, length);
	return 1;
}

/* Moves at least `least` bytes, or none. */
static int readFromWindow(txMachine *the, const txSlot *source, uint8_t *data, uint32_t least, uint32_t most)
{
	Window window;
	uint32_t count;
	if (!findWindow(the, source, xsID_end, &window, READABLE) || least > window.bytes.length)
		return 0;
	count = smaller(most, window.bytes.length);
	c_memmove(data, window.bytes.data, count);
	advance(the, &window, count);
	return 1;
}

void steadyio_write_window(txMachine *the)
{
	Bytes source = toOptionalRange(the, READABLE);
	if (!writeToWindow(the, mxThis, source.data, source.length))
		steadyioRunGeneral(the);
}

void steadyio_read_window(txMachine *the)
{
	Bytes target = toOptionalRange(the, WRITABLE);
	if (!readFromWindow(the, mxThis, target.data, 1, target.length))
		steadyioRunGeneral(the);
}

/* Returns 0 for a RingBuffer that is closed or was preloaded. */
static int findOpenRing(txMachine *the, const txSlot *object, Ring *ring, int access)
{
	const txSlot *whenEmpty = findField(object, xsID_whenEmpty), *waiting = findField(object, xsID_waiting);
	if (!whenEmpty || !waiting || whenEmpty->kind != XS_REFERENCE_KIND || waiting->kind != XS_REFERENCE_KIND ||
		whenEmpty->value.reference != waiting->value.reference)
		return 0;
	toRing(the, object, ring, access);
	setResult(the, waiting);
	return 1;
}

/* Moves at least `least` bytes, or none. Unless the ring is closed, it leaves the count or WouldBlock as the result. */
static int writeToRing(txMachine *the, const txSlot *sink, Bytes source, uint32_t least)
{
	Ring ring;
	if (!findOpenRing(the, sink, &ring, WRITABLE) || least > ring.storage.length - ring.length)
		return 0;
	least = ringAppend(&ring, source);
	if (least || !source.length)
		setInteger(mxResult, least);
	return 1;
}

static int readFromRing(txMachine *the, const txSlot *source, Bytes target, uint32_t least)
{
	Ring ring;
	if (!findOpenRing(the, source, &ring, READABLE) || least > ring.length)
		return 0;
	if (ring.length || !target.length)
		setInteger(mxResult, ringTake(&ring, target));
	return 1;
}

void steadyio_ring_buffer_write(txMachine *the)
{
	if (!writeToRing(the, mxThis, toOptionalRange(the, READABLE), 0))
		steadyioRunGeneral(the);
}

void steadyio_ring_buffer_read(txMachine *the)
{
	if (!readFromRing(the, mxThis, toOptionalRange(the, WRITABLE), 0))
		steadyioRunGeneral(the);
}

int steadyioWriteWhole(txMachine *the, txSlot *sink, const uint8_t *data, uint32_t length)
{
	txCallback write = callbackOf(the, sink, xsID_write);
	Bytes source = {(uint8_t *)data, length};
	if (write == steadyio_write_window)
		return writeToWindow(the, sink, data, length);
	return write == steadyio_ring_buffer_write && writeToRing(the, sink, source, length);
}

int steadyioReadWhole(txMachine *the, txSlot *source, uint8_t *data, uint32_t length)
{
	txCallback read = callbackOf(the, source, xsID_read);
	Bytes target = {data, length};
	if (read == steadyio_read_window)
		return readFromWindow(the, source, data, length, length);
	return read == steadyio_ring_buffer_read && readFromRing(the, source, target, length);
}

void steadyio_write_all(txMachine *the)
{
	Bytes source = toOptionalRangeAt(the, 1, READABLE);
	if (!steadyioWriteWhole(the, mxArgv(0), source.data, source.length))
		steadyioRunGeneral(the);
}

void steadyio_read_exact(txMachine *the)
{
	Bytes target = toOptionalRangeAt(the, 1, WRITABLE);
	if (!steadyioReadWhole(the, mxArgv(0), target.data, target.length))
		steadyioRunGeneral(the);
}
