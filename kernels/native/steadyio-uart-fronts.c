/* The usual case of a Uart's smaller methods. src/uart/uart.ts has the rest of each. */
#include "uart.h"

static void toOwnRing(txMachine *the, txID id, Ring *ring)
{
	toRing(the, toField(the, mxThis, id, READABLE), ring, READABLE);
}

void steadyio_uart_fill_buf(txMachine *the)
{
	txSlot *whenEmpty;
	const txSlot *waiting = toField(the, mxThis, xsID_waiting, READABLE);
	Ring ring;
	toOwnRing(the, xsID_receiveRing, &ring);
	whenEmpty = toField(the, ring.object, xsID_whenEmpty, WRITABLE);
	if (ring.length)
		setInteger(mxResult, smaller(ring.length, ring.storage.length - ring.start));
	else if (isSame(whenEmpty, waiting))
		setResult(the, waiting);
	else if (!toSize(the, toField(the, toField(the, mxThis, xsID_marks, READABLE), xsID_count, READABLE)) &&
			 isSame(whenEmpty, findField(mxThis, xsID_pause))) {
		setResult(the, whenEmpty);
		whenEmpty->kind = waiting->kind;
		whenEmpty->value = waiting->value;
	}
	else
		steadyioRunGeneral(the);
}

void steadyio_uart_consume(txMachine *the)
{
	uint32_t count;
	Ring ring;
	toOwnRing(the, xsID_receiveRing, &ring);
	if (isSize(argument(the, 0), &count) && count <= ring.length)
		consume(&ring, count);
	else
		steadyioRunGeneral(the);
}

void steadyio_uart_peek(txMachine *the)
{
	Bytes target = toOptionalRange(the, WRITABLE);
	Ring ring;
	toOwnRing(the, xsID_receiveRing, &ring);
	setInteger(mxResult, ringTake(&ring, target));
	setInteger(ring.startField, ring.start);
	setInteger(ring.lengthField, ring.length);
}

/* The result is undefined if that many bytes are at hand, and WouldBlock if they may yet be. */
static void check(txMachine *the, const Ring *ring, uint32_t atHand)
{
	const txSlot *waiting = toField(the, mxThis, xsID_waiting, READABLE);
	uint32_t length;
	if (!isSize(argument(the, 0), &length) || length > ring->storage.length ||
		!isSame(toField(the, ring->object, xsID_whenEmpty, READABLE), waiting))
		steadyioRunGeneral(the);
	else if (length > atHand)
		setResult(the, waiting);
}

void steadyio_uart_check_readable(txMachine *the)
{
	Ring ring;
	toOwnRing(the, xsID_receiveRing, &ring);
	check(the, &ring, ring.length);
}

void steadyio_uart_check_writable(txMachine *the)
{
	Ring ring;
	toOwnRing(the, xsID_transmitRing, &ring);
	check(the, &ring, ring.storage.length - ring.length);
}
