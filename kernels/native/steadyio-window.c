/* The methods of streams over one flat array or ring. kernels/portable/window.ts and src/buffer state each contract. */
#include "uart.h"
#include "whole.h"

extern void steadyio_read_received(txMachine *);

/* The bytes from `start` to the field `endId`. Returns 0 for a stream that script has to deal with, such as a preloaded one. */
static int findWindow(txMachine *the, const txSlot *stream, txID endId, Held *window, int access)
{
	txSlot *buffer = findField(stream, xsID_buffer);
	uint32_t end;
	window->startField = findCounter(stream, xsID_start, &window->start);
	if (!window->startField || !isSize(findField(stream, endId), &end) || end < window->start || !buffer)
		return 0;
	window->lengthField = C_NULL;
	window->length = end - window->start;
	window->storage = within(the, toBytes(the, buffer, access), 0, end);
	return 1;
}

static int findReadWindow(txMachine *the, const txSlot *source, Held *held)
{
	return findWindow(the, source, xsID_end, held, READABLE);
}

static int findRing(txMachine *the, const txSlot *object, Ring *ring, int access)
{
	if (!object || !findField(object, xsID_start))
		return 0;
	toRing(the, object, ring, access);
	return 1;
}

/* Copies up to `target.length` bytes, and makes their count the result. */
static uint32_t peek(txMachine *the, const Held *held, Bytes target)
{
	Bytes lent = lentOf(held);
	uint32_t count = smaller(target.length, held->length), first = smaller(count, lent.length);
	c_memmove(target.data, lent.data, first);
	if (first < count)
		c_memmove(target.data + first, held->storage.data, count - first);
	setInteger(mxResult, count);
	return count;
}

static void finishPeek(txMachine *the, int found, const Held *held)
{
	if (found)
		peek(the, held, toOptionalRange(the, WRITABLE));
	else
		steadyioRunGeneral(the);
}

static void finishConsume(txMachine *the, int found, Held *held)
{
	uint32_t count;
	if (found && isSize(argument(the, 0), &count) && count <= held->length)
		consumeHeld(held, count);
	else
		steadyioRunGeneral(the);
}

void steadyio_read_window(txMachine *the)
{
	Held held;
	if (findReadWindow(the, mxThis, &held) && held.length)
		consumeHeld(&held, peek(the, &held, toOptionalRange(the, WRITABLE)));
	else
		steadyioRunGeneral(the);
}

void steadyio_peek_window(txMachine *the)
{
	Held held;
	finishPeek(the, findReadWindow(the, mxThis, &held), &held);
}

void steadyio_consume_window(txMachine *the)
{
	Held held;
	finishConsume(the, findReadWindow(the, mxThis, &held), &held);
}

static int writeToWindow(txMachine *the, const txSlot *sink, Bytes source)
{
	Held room;
	if (!findWindow(the, sink, xsID_limit, &room, WRITABLE) || source.length > room.length)
		return 0;
	c_memmove(room.storage.data + room.start, source.data, source.length);
	consumeHeld(&room, source.length);
	setInteger(mxResult, source.length);
	return 1;
}

void steadyio_write_window(txMachine *the)
{
	if (!writeToWindow(the, mxThis, toOptionalRange(the, READABLE)))
		steadyioRunGeneral(the);
}

void steadyio_ring_buffer_read(txMachine *the)
{
	Bytes target = toOptionalRange(the, WRITABLE);
	Ring ring;
	if (!findRing(the, mxThis, &ring, READABLE))
		steadyioRunGeneral(the);
	else if (ring.length || !target.length)
		consume(&ring, peek(the, &ring, target));
	else
		setResult(the, toField(the, mxThis, xsID_whenEmpty, READABLE));
}

void steadyio_ring_buffer_peek(txMachine *the)
{
	Ring ring;
	finishPeek(the, findRing(the, mxThis, &ring, READABLE), &ring);
}

void steadyio_ring_buffer_consume(txMachine *the)
{
	Ring ring;
	finishConsume(the, findRing(the, mxThis, &ring, READABLE), &ring);
}

/* Appends at least `least` bytes to an open ring, or does nothing and returns 0. */
static int writeToRing(txMachine *the, const txSlot *sink, Bytes source, uint32_t least)
{
	const txSlot *whenEmpty = findField(sink, xsID_whenEmpty), *waiting = findField(sink, xsID_waiting);
	Ring ring;
	uint32_t count;
	if (!whenEmpty || !waiting || whenEmpty->kind != XS_REFERENCE_KIND || waiting->kind != XS_REFERENCE_KIND ||
		whenEmpty->value.reference != waiting->value.reference)
		return 0;
	toRing(the, sink, &ring, WRITABLE);
	if (least > ring.storage.length - ring.length)
		return 0;
	if ((count = ringAppend(&ring, source)) || !source.length)
		setInteger(mxResult, count);
	else
		setResult(the, waiting);
	return 1;
}

void steadyio_ring_buffer_write(txMachine *the)
{
	if (!writeToRing(the, mxThis, toOptionalRange(the, READABLE), 0))
		steadyioRunGeneral(the);
}

void steadyio_sink_write(txMachine *the)
{
	setInteger(mxResult, toOptionalRange(the, READABLE).length);
}

int steadyioWriteWhole(txMachine *the, txSlot *sink, const uint8_t *data, uint32_t length)
{
	txCallback write = callbackOf(the, sink, xsID_write);
	Bytes source = {(uint8_t *)data, length};
	if (write == steadyio_write_window)
		return writeToWindow(the, sink, source);
	if (write == steadyio_uart_write)
		return steadyioUartWriteWhole(the, sink, data, length);
	return write == steadyio_ring_buffer_write && writeToRing(the, sink, source, length);
}

int steadyioFindHeld(txMachine *the, const txSlot *source, Held *held)
{
	txCallback read = callbackOf(the, source, xsID_read);
	if (read == steadyio_read_window)
		return findReadWindow(the, source, held);
	if (read == steadyio_read_received)
		return findRing(the, findField(source, xsID_receiveRing), held, READABLE);
	return read == steadyio_ring_buffer_read && findRing(the, source, held, READABLE);
}

int steadyioReadWhole(txMachine *the, txSlot *source, uint8_t *data, uint32_t length)
{
	Bytes target = {data, length};
	Held held;
	if (!steadyioFindHeld(the, source, &held) || length > held.length)
		return 0;
	consumeHeld(&held, peek(the, &held, target));
	return 1;
}
