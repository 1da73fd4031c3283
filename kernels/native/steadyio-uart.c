/* A Uart's way to and from its port. kernels/portable/streams.ts states each contract. */
#include "uart.h"
#include "subscriber.h"

static int isWaiting(txMachine *the, const txSlot *uart, const txSlot *ring)
{
	return isSame(toField(the, ring, xsID_whenEmpty, READABLE), toField(the, uart, xsID_waiting, READABLE));
}

int steadyioUartOpenRing(txMachine *the, const txSlot *listener, Ring *ring)
{
	const txSlot *object = findField(listener, xsID_receiveRing);
	if (!object || !isWaiting(the, listener, object))
		return 0;
	toRing(the, object, ring, WRITABLE);
	return 1;
}

int steadyioUartTakesPauses(const txSlot *uart)
{
	return findField(uart, xsID_pause) != C_NULL;
}

void steadyioUartPause(txMachine *the, const txSlot *uart, const Ring *ring)
{
	const txSlot *pause = toField(the, uart, xsID_pause, READABLE);
	txSlot *whenEmpty = toField(the, ring->object, xsID_whenEmpty, WRITABLE);
	whenEmpty->kind = pause->kind;
	whenEmpty->value = pause->value;
}

void steadyioUartNotify(txMachine *the, txSlot *uart)
{
	txSlot *field = toField(the, uart, xsID_subscriber, READABLE);
	if (field->kind == XS_REFERENCE_KIND) {
		mxPushSlot(field);
		steadyioNotify(the, the->stack);
		mxPop();
	}
	field = toField(the, uart, xsID_onReadable, READABLE);
	if (field->kind != XS_UNDEFINED_KIND && field->kind != XS_NULL_KIND) {
		mxPushSlot(uart);
		mxPushSlot(field);
		mxCall();
		mxRunCount(0);
		mxPop();
	}
}

static txSlot *transmitRingOf(txMachine *the, const txSlot *uart)
{
	return toField(the, uart, xsID_transmitRing, READABLE);
}

typedef enum { FLUSHED, BLOCKED, FAILED } Outcome;

/* `ring` is the transmit ring, which is open. */
static Outcome flush(txMachine *the, txSlot *uart, Ring *ring)
{
	while (ring->length) {
		uint32_t offered = smaller(ring->length, ring->storage.length - ring->start), count;
		txSlot *field = toField(the, uart, xsID_port, READABLE);
		mxPushSlot(field);
		mxDub();
		mxGetID(xsID_write);
		mxCall();
		field = toField(the, transmitRingOf(the, uart), xsID_buffer, READABLE);
		mxPushSlot(field);
		mxPushInteger((txInteger)ring->start);
		mxPushInteger((txInteger)offered);
		mxRunCount(3);

		/* Script may have run, so the ring is looked up afresh. */
		toRing(the, transmitRingOf(the, uart), ring, READABLE);
		if (!isNumber(the->stack)) {
			field = toField(the, ring->object, xsID_whenEmpty, WRITABLE);
			mxPullSlot(field);
			return FAILED;
		}
		count = toSize(the, the->stack);
		mxPop();
		if (count > ring->length)
			throwBadRange(the);
		consume(ring, count);
		ring->start = ringIndex(ring, count);
		ring->length -= count;
		if (count < offered)
			return BLOCKED;
		if (!isWaiting(the, uart, ring->object))
			return FAILED;
	}
	return FLUSHED;
}

void steadyioDestroyUartDriver(void *driver)
{
	if (driver)
		((UartDriver *)driver)->destroy(driver);
}

/* Queues bytes that fit in the ring, and flushes. With nothing queued before them, they go to a driver in C directly. */
static Outcome sendBytes(txMachine *the, txSlot *uart, Ring *ring, Bytes bytes)
{
	const txSlot *host = ring->length ? C_NULL : findUartDriver(findField(toField(the, uart, xsID_port, READABLE), xsID_handle));
	UartDriver *driver = host ? host->value.host.data : C_NULL;
	if (driver && driver->write) {
		uint32_t taken = driver->write(driver, bytes.data, bytes.length);
		if (taken == bytes.length)
			return FLUSHED;
		bytes = within(the, bytes, taken, bytes.length - taken);
	}
	ringAppend(ring, bytes);
	return flush(the, uart, ring);
}

static void returnFailure(txMachine *the, const txSlot *uart)
{
	setResult(the, toField(the, transmitRingOf(the, uart), xsID_whenEmpty, READABLE));
}

static int openTransmitRing(txMachine *the, const txSlot *uart, Ring *ring)
{
	toRing(the, transmitRingOf(the, uart), ring, WRITABLE);
	return isWaiting(the, uart, ring->object);
}

void steadyio_uart_flush(txMachine *the)
{
	Ring ring;
	Outcome outcome = openTransmitRing(the, mxThis, &ring) ? flush(the, mxThis, &ring) : FAILED;
	if (outcome == BLOCKED)
		setResult(the, toField(the, mxThis, xsID_waiting, READABLE));
	else if (outcome == FAILED)
		returnFailure(the, mxThis);
}

void steadyio_uart_write(txMachine *the)
{
	Bytes source = toOptionalRange(the, READABLE);
	Ring ring;
	uint32_t count = 0;
	Outcome outcome = FAILED;
	if (openTransmitRing(the, mxThis, &ring)) {
		count = smaller(source.length, ring.storage.length - ring.length);
		outcome = sendBytes(the, mxThis, &ring, within(the, source, 0, count));
	}
	if (source.length && outcome == FAILED)
		returnFailure(the, mxThis);
	else if (source.length && !count)
		setResult(the, toField(the, mxThis, xsID_waiting, READABLE));
	else
		setInteger(mxResult, count);
}

int steadyioUartWriteWhole(txMachine *the, txSlot *uart, const uint8_t *data, uint32_t length)
{
	Bytes source = {(uint8_t *)data, length};
	Ring ring;
	if (!openTransmitRing(the, uart, &ring) || length > ring.storage.length - ring.length)
		return 0;
	if (sendBytes(the, uart, &ring, source) == FAILED && length)
		returnFailure(the, uart);
	else
		setInteger(mxResult, length);
	return 1;
}

/* Calls the argument at `method` on the first one, with `count` from the fourth on. */
static void callArgument(txMachine *the, txInteger method, txInteger count)
{
	txInteger i;
	mxPushSlot(mxArgv(0));
	mxPushSlot(mxArgv(method));
	mxCall();
	for (i = 0; i < count; i++) {
		txSlot *value = (txSlot *)argument(the, 3 + i);
		mxPushSlot(value);
	}
	mxRunCount(count);
	mxPop();
}

void steadyio_ensure(txMachine *the)
{
	needArguments(the, 3);
	{
		mxTry(the) {
			callArgument(the, 1, 2);
		}
		mxCatch(the) {
			mxPush(mxException);
			callArgument(the, 2, 1);
			mxPull(mxException);
			fxJump(the);
		}
	}
	callArgument(the, 2, 1);
}
