/* The usual read and write of a ModdableUartPort, each as one call of the SDK's Serial. kernels/portable/serial.ts has the contracts. */
#include "uart.h"
#include "xs.h"

/* Pushes a call of the port's Serial. Its argument comes next. */
static void pushSerialMethod(txMachine *the, const txSlot *port, txID id)
{
	txSlot *serial = toField(the, port, xsID_serial, READABLE);
	mxPushSlot(serial);
	mxDub();
	mxGetID(id);
	mxCall();
}

/*
 * The host takes whole buffers only, and making a view allocates. So the port's own `block` is given the length that
 * is needed. Returns its bytes, or none if its storage is too short.
 */
static Bytes sizeBlock(txMachine *the, const txSlot *port, uint32_t length)
{
	const txSlot *block = toField(the, port, xsID_block, READABLE);
	txSlot *array = block->kind == XS_REFERENCE_KIND ? block->value.reference->next : C_NULL;
	Bytes bytes;
	if (!array || array->kind != XS_TYPED_ARRAY_KIND || array->value.typedArray.dispatch->size != 1 || array->next->value.dataView.offset)
		mxTypeError("not a block");
	bytes = toBytes(the, array->next->next, WRITABLE);
	bytes.length = length <= bytes.length ? length : 0;
	array->next->value.dataView.size = (txInteger)bytes.length;
	return bytes;
}

static uint32_t sizeField(txMachine *the, const txSlot *port, txID id)
{
	return toSize(the, toField(the, port, id, READABLE));
}

/* Returns how many bytes are now at the start of the port's buffer of that name. */
static uint32_t readInto(txMachine *the, const txSlot *port, txID id)
{
	txSlot *buffer;
	uint32_t count = 0;
	pushSerialMethod(the, port, xsID_read);
	buffer = toField(the, port, id, READABLE);
	mxPushSlot(buffer);
	mxRunCount(1);
	isSize(the->stack, &count);
	mxPop();
	return count;
}

/* Returns 0 if the listener is no Uart, or lacks room for all. */
static int passToUart(txMachine *the, const txSlot *port, txSlot *listener, txID id, uint32_t count)
{
	Ring ring;
	if (!steadyioUartOpenRing(the, listener, &ring) || count > ring.storage.length - ring.length)
		return 0;
	ringAppend(&ring, within(the, toBytes(the, toField(the, port, id, READABLE), READABLE), 0, count));
	steadyioUartNotify(the, listener);
	return 1;
}

static void callWith(txMachine *the, txSlot *port, txID id, uint32_t count)
{
	mxPushSlot(port);
	mxDub();
	mxGetID(id);
	mxCall();
	mxPushInteger((txInteger)count);
	mxRunCount(1);
}

static void onReadable(txMachine *the)
{
	txSlot *port = toField(the, mxFunction, xsID_port, READABLE), *listener;
	uint32_t count = 0, fullAt;
	Ring ring;

	mxPushSlot(port);
	port = the->stack;
	listener = toField(the, port, xsID_listener, READABLE);
	if (listener->kind != XS_REFERENCE_KIND)
		return;
	mxPushSlot(listener);
	listener = the->stack;
	fxBoolean(the, toField(the, port, xsID_inHostCallback, WRITABLE), 1);
	if ((fullAt = sizeField(the, port, xsID_countedFullAt))) {
		count = readInto(the, port, xsID_incoming);
		if (count >= fullAt || !count || !passToUart(the, port, listener, xsID_incoming, count))
			callWith(the, port, xsID_pass, count);
	}
	else if (isSize(argument(the, 0), &count) && count < sizeField(the, port, xsID_exactFullAt) &&
			 steadyioUartOpenRing(the, listener, &ring) && count <= ring.storage.length - ring.length && sizeBlock(the, port, count).length) {
		readInto(the, port, xsID_block);
		passToUart(the, port, listener, xsID_block, count);
	}
	else
		callWith(the, port, xsID_receive, count);
	fxBoolean(the, toField(the, port, xsID_inHostCallback, WRITABLE), 0);
}

void steadyio_serial_receiver(txMachine *the)
{
	needArguments(the, 1);
	xsResult = xsNewHostFunction(onReadable, 1);
	mxPushSlot(mxArgv(0));
	mxPushSlot(mxResult);
	mxSetID(xsID_port);
}

static int tryToSendBlock(txMachine *the)
{
	txSlot *block;
	mxTry(the) {
		pushSerialMethod(the, mxThis, xsID_write);
		block = toField(the, mxThis, xsID_block, READABLE);
		mxPushSlot(block);
		mxRunCount(1);
		mxPop();
	}
	mxCatch(the) {
		mxException.kind = XS_UNDEFINED_KIND;
		return 0;
	}
	return 1;
}

void steadyio_serial_write_front(txMachine *the)
{
	Bytes source = toRange(the, 0, 1, 2, READABLE), block;
	uint32_t room = sizeField(the, mxThis, xsID_room);
	const txSlot *sendsBlocks = toField(the, mxThis, xsID_sendsBlocks, READABLE);
	if (sendsBlocks->kind == XS_BOOLEAN_KIND && sendsBlocks->value.boolean && source.length <= room &&
		(block = sizeBlock(the, mxThis, source.length)).length) {
		c_memmove(block.data, source.data, source.length);
		if (tryToSendBlock(the)) {
			setInteger(toField(the, mxThis, xsID_room, WRITABLE), room - source.length);
			setInteger(mxResult, source.length);
			return;
		}
	}
	steadyioRunGeneral(the);
}
