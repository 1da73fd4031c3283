/* The fronts of Moddable's pins, partitions and clock. */
#include "hosts.h"

int steadyioCallHost(txMachine *the, const txSlot *owner, const txSlot *host, const txSlot *method, const txSlot *first,
	const txSlot *second)
{
	mxTry(the) {
		mxPushSlot(host);
		mxPushSlot(method);
		mxCall();
		if (first)
			mxPushSlot(first);
		if (second)
			mxPushSlot(second);
		mxRunCount((first != C_NULL) + (second != C_NULL));
	}
	mxCatch(the) {
		mxException.kind = XS_UNDEFINED_KIND;
		pushProperty(the, owner, xsID_failure);
		return 0;
	}
	return 1;
}

int steadyioWritePin(txMachine *the, const txSlot *pin, uint32_t level)
{
	txSlot *digital = findObject(pin, xsID_digital), *access = findField(pin, xsID_access), *high = findField(pin, xsID_high), low;
	if (!digital || !access || !high)
		return 0;
	setInteger(&low, 0);
	if (steadyioCallHost(the, pin, digital, access, level ? high : &low, C_NULL))
		the->stack->kind = XS_UNDEFINED_KIND;
	return 1;
}

void steadyio_pin_write(txMachine *the)
{
	uint32_t level;
	if (isSize(argument(the, 0), &level) && steadyioWritePin(the, mxThis, level))
		mxPullSlot(mxResult);
	else
		steadyioRunGeneral(the);
}

void steadyio_pin_read(txMachine *the)
{
	txSlot *digital = findObject(mxThis, xsID_digital), *access = findField(mxThis, xsID_access);
	if (!digital || !access)
		steadyioRunGeneral(the);
	else if (steadyioCallHost(the, mxThis, digital, access, C_NULL, C_NULL))
		setInteger(mxResult, fxToBoolean(the, the->stack) != 0);
	else
		mxPullSlot(mxResult);
}

/* Whether a ModdableFlash is idle, and the range lies within it and is aligned. */
static int isInOrder(txMachine *the, txID method, uint32_t address, uint32_t length)
{
	uint32_t size, alignment = 1, nextBlock, endBlock;
	return isSize(findField(mxThis, xsID_nextBlock), &nextBlock) && isSize(findField(mxThis, xsID_endBlock), &endBlock) &&
		nextBlock == endBlock && isSize(findField(mxThis, xsID_size), &size) && length && address + length <= size &&
		(method == xsID_read || isSize(findField(mxThis, xsID_writeSize), &alignment)) &&
		!((address | length) & (alignment - 1));
}

/* (address, buf, offset, length), as one call of the partition on the caller's own bytes. */
static void movePartitionBytes(txMachine *the, txID id, int access)
{
	txSlot *partition = findObject(mxThis, xsID_partition), *window = findField(mxThis, xsID_window);
	txSlot *view = findWindow(window), *source = findView(argument(the, 1)), *ownBuffer, *method;
	uint32_t address;
	Bytes range;

	if (!partition || !view || !source || !isSize(mxArgv(0), &address)) {
		steadyioRunGeneral(the);
		return;
	}
	range = toOptionalRangeAt(the, 1, access);
	if (!isInOrder(the, id, address, range.length)) {
		steadyioRunGeneral(the);
		return;
	}
	/* The stack keeps the window and its own buffer alive, whatever the host does. */
	mxPushSlot(window);
	window = the->stack;
	mxPushSlot(view->next);
	ownBuffer = the->stack;
	mxPushSlot(partition);
	partition = the->stack;
	method = pushProperty(the, partition, id);
	view->value.dataView.offset = source->value.dataView.offset + (txInteger)toOffset(the, 2);
	view->value.dataView.size = (txInteger)range.length;
	view->next->value = source->next->value;
	if (steadyioCallHost(the, mxThis, partition, method, window, mxArgv(0)))
		setInteger(the->stack, range.length);
	view->value.dataView.offset = view->value.dataView.size = 0;
	view->next->value = ownBuffer->value;
	mxPullSlot(mxResult);
}

void steadyio_partition_read(txMachine *the)
{
	movePartitionBytes(the, xsID_read, WRITABLE);
}

void steadyio_partition_program(txMachine *the)
{
	movePartitionBytes(the, xsID_write, READABLE);
}

static txSlot *findNumber(txMachine *the, txID id)
{
	txSlot *field = findField(mxThis, id);
	return field && isNumber(field) && !(field->flag & XS_DONT_SET_FLAG) ? field : C_NULL;
}

void steadyio_clock_now(txMachine *the)
{
	txSlot *time = findObject(mxThis, xsID_time), *reading, *latest, *elapsed;
	const int isPrecise = isTrue(findField(mxThis, xsID_precise));
	double step;

	reading = time ? pushProperty(the, time, isPrecise ? xsID_microseconds : xsID_ticks) : C_NULL;
	latest = findNumber(the, xsID_reading);
	elapsed = findNumber(the, xsID_elapsed);
	if (!reading || !isNumber(reading) || !latest || !elapsed || (step = numberOf(reading) - numberOf(latest)) < 0) {
		steadyioRunGeneral(the);
		return;
	}
	setNumber(latest, numberOf(reading));
	setNumber(elapsed, numberOf(elapsed) + step);
	setNumber(mxResult, isPrecise ? elapsed->value.number / 1000 : elapsed->value.number);
}
