/* The methods of streams over one flat array or ring. kernels/portable/window.ts and src/buffer state each contract. */
#include "uart.h"
#include "whole.h"

extern void steadyio_read_received(txMachine *);

int steadyioFindWindow(txMachine *the, const txSlot *stream, txID endId, Held *window, int access)
{
	txSlot *start = findField(stream, xsID_start), *endField = findFieldAfter(start, stream, endId);
	txSlot *buffer = findFieldAfter(endField, stream, xsID_buffer);
	uint32_t end;
	if (!(window->startField = asCounter(start, &window->start)) || !isSize(endField, &end) || end < window->start || !buffer)
		return 0;
	window->lengthField = C_NULL;
	window->length = end - window->start;
	window->storage = within(the, toBytes(the, buffer, access), 0, end);
	return 1;
}

static int findReadWindow(txMachine *the, const txSlot *source, Held *held)
{
	return steadyioFindWindow(the, source, xsID_end, held, READABLE);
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
	if (!steadyioFindWindow(the, sink, xsID_limit, &room, WRITABLE) || source.length > room.length)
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

/* Seeks within the content, which begins at `first`. A Cursor's writes may have taken `start` past `end`. */
static void seek(txMachine *the, const txSlot *firstField)
{
	const txSlot *whence = argument(the, 1);
	uint32_t start, end, first = 0, beyond;
	txSlot *startField = findCounter(mxThis, xsID_start, &start), *endField = findCounter(mxThis, xsID_end, &end);
	int64_t target = -1;
	if (startField && endField && (!firstField || isSize(firstField, &first)) && isSize(findField(mxThis, xsID_beyond), &beyond) &&
		!beyond && isWhole(argument(the, 0), &target)) {
		end = end < start ? start : end;
		if (whence->kind == XS_UNDEFINED_KIND || isText(whence, "start"))
			target += first;
		else
			target = isText(whence, "current") ? target + start : isText(whence, "end") ? target + end : -1;
		if (target >= first && target <= end) {
			setInteger(endField, end);
			setInteger(startField, (uint32_t)target);
			setInteger(mxResult, (uint32_t)target - first);
			return;
		}
	}
	steadyioRunGeneral(the);
}

void steadyio_slice_reader_reset(txMachine *the)
{
	uint32_t length = toOptionalRange(the, READABLE).length, offset = 0, ignored;
	txSlot *start = findCounter(mxThis, xsID_start, &ignored), *end = asCounter(findFieldAfter(start, mxThis, xsID_end), &ignored);
	txSlot *buffer = findFieldAfter(end, mxThis, xsID_buffer), *first = asCounter(findFieldAfter(buffer, mxThis, xsID_first), &ignored);
	txSlot *beyond = asCounter(findFieldAfter(first, mxThis, xsID_beyond), &ignored);
	if (!start || !end || !buffer || (buffer->flag & XS_DONT_SET_FLAG) || !first || !beyond) {
		steadyioRunGeneral(the);
		return;
	}
	isSize(argument(the, 1), &offset);
	setInteger(start, offset);
	setInteger(end, offset + length);
	buffer->kind = XS_REFERENCE_KIND;
	buffer->value.reference = mxArgv(0)->value.reference;
	setInteger(first, offset);
	setInteger(beyond, 0);
}

void steadyio_slice_reader_seek(txMachine *the)
{
	seek(the, findField(mxThis, xsID_first));
}

void steadyio_cursor_seek(txMachine *the)
{
	seek(the, C_NULL);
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

/* Returns WouldBlock if the ring has neither an end nor a gap, and NULL otherwise. */
static const txSlot *findWaiting(const txSlot *ring)
{
	const txSlot *whenEmpty = findField(ring, xsID_whenEmpty), *waiting = findFieldAfter(whenEmpty, ring, xsID_waiting);
	int isOpen = whenEmpty && waiting && whenEmpty->kind == XS_REFERENCE_KIND && waiting->kind == XS_REFERENCE_KIND &&
		whenEmpty->value.reference == waiting->value.reference;
	return isOpen ? waiting : C_NULL;
}

/* Appends at least `least` bytes to an open ring, or does nothing and returns 0. */
static int writeToRing(txMachine *the, const txSlot *sink, Bytes source, uint32_t least)
{
	const txSlot *waiting = findWaiting(sink);
	Ring ring;
	uint32_t count;
	if (!waiting)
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

void steadyio_empty_read(txMachine *the)
{
	toOptionalRange(the, READABLE);
	setInteger(mxResult, 0);
}

void steadyio_repeat_read(txMachine *the)
{
	Bytes target = toOptionalRange(the, WRITABLE);
	txSlot *buffer = findField(mxThis, xsID_buffer);
	if (!buffer) {
		steadyioRunGeneral(the);
		return;
	}
	c_memset(target.data, within(the, toBytes(the, buffer, READABLE), 0, 1).data[0], target.length);
	setInteger(mxResult, target.length);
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

int steadyioMustWait(txMachine *the, txSlot *source, uint32_t length)
{
	const txSlot *waiting;
	Held held;
	if (!steadyioFindHeld(the, source, &held) || !held.lengthField || length > held.storage.length || !(waiting = findWaiting(held.object)))
		return 0;
	setResult(the, waiting);
	return 1;
}
