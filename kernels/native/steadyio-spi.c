/* The fronts of SpiDevice and ModdableSpiBus. */
#include "hosts.h"

enum { WRITE, READ, TRANSFER };

/* The most that the SDK's `transfer` moves, in whole words. On an RP2040 or nRF52 it skips a longer one in silence. */
#if defined(ESP32) && ESP32
	#define LONGEST_TRANSFER 1024
#elif defined(__ets__)
	#define LONGEST_TRANSFER 64
#else
	#define LONGEST_TRANSFER 252
#endif

/* A range that stays good while script runs, where a pointer would not. */
typedef struct {
	txSlot *buf;
	uint32_t offset, length;
} Span;

/* On the wire, the command comes first and the data follows. */
typedef struct {
	Span command, data;
	int direction;
} Transaction;

/* The arguments (buf, offset, length) from `first` on, of which the last two may be left out. */
static Transaction toTransaction(txMachine *the, int first, int direction)
{
	Transaction transaction;
	Bytes range = toOptionalRangeAt(the, first, direction == WRITE ? READABLE : WRITABLE);
	transaction.data.buf = transaction.command.buf = mxArgv(first);
	transaction.data.offset = toOffset(the, first + 1);
	transaction.data.length = range.length;
	transaction.command.offset = transaction.command.length = 0;
	transaction.direction = direction;
	return transaction;
}

static uint8_t *bytesAt(txMachine *the, const Span *span, uint32_t at, uint32_t count, int access)
{
	return within(the, toBytes(the, span->buf, access), span->offset + at, count).data;
}

static txSlot *findSpi(const txSlot *bus)
{
	return findWindow(findField(bus, xsID_window)) ? findObject(bus, xsID_spi) : C_NULL;
}

/* Calls a method of the host, and pushes the bus's failure if it throws. */
static int callSpi(txMachine *the, const txSlot *bus, txSlot *spi, txID method, txSlot *piece)
{
	if (!steadyioCallHost(the, bus, spi, pushProperty(the, spi, method), piece, C_NULL))
		return 0;
	the->stack += 2;
	return 1;
}

/* Moves a transaction through the window of a bus that findSpi accepts, in as few calls as may be. Pushes the result. */
static void exchange(txMachine *the, const txSlot *bus, const Transaction *transaction)
{
	const Span *command = &transaction->command, *data = &transaction->data;
	const int flushes = isTrue(findField(bus, xsID_queuesWrites));
	const uint32_t total = command->length + data->length;
	/* ESP-IDF takes memory from the C heap to receive anything but whole words, so the odd bytes go ahead as a write. */
	const uint32_t written = transaction->direction == WRITE || !data->length ? total : total % 4 <= command->length ? total % 4 : 0;
	txSlot *spi = findField(bus, xsID_spi), *window = findField(bus, xsID_window), *view = findWindow(window), *result;
	uint32_t at, count, ofCommand, ofData, dataAt;

	mxPushUndefined();
	result = the->stack;
	mxPushSlot(spi);
	spi = the->stack;
	mxPushSlot(window);
	window = the->stack;
	for (at = 0; at < total; at += count) {
		const int writes = at < written;
		Bytes scratch = toBytes(the, view->next, WRITABLE);
		count = smaller(scratch.length, writes ? written - at : smaller(total - at, LONGEST_TRANSFER));
		if (!count)
			throwBadRange(the);
		ofCommand = at < command->length ? smaller(count, command->length - at) : 0;
		ofData = count - ofCommand;
		dataAt = ofData ? at + ofCommand - command->length : 0;
		if (ofCommand)
			c_memmove(scratch.data, bytesAt(the, command, at, ofCommand, READABLE), ofCommand);
		if (transaction->direction == READ)
			c_memset(scratch.data + ofCommand, 0xff, ofData);
		else
			c_memmove(scratch.data + ofCommand, bytesAt(the, data, dataAt, ofData, READABLE), ofData);
		view->value.dataView.offset = 0;
		view->value.dataView.size = (txInteger)count;
		if (!callSpi(the, bus, spi, writes ? xsID_write : xsID_transfer, window) ||
			(writes && flushes && !callSpi(the, bus, spi, xsID_flush, C_NULL))) {
			mxPullSlot(result);
			break;
		}
		if (!writes)
			c_memmove(bytesAt(the, data, dataAt, ofData, WRITABLE), within(the, toBytes(the, window, READABLE), ofCommand, ofData).data, ofData);
	}
	the->stack = result;
}

static void useBus(txMachine *the, int direction)
{
	Transaction transaction;
	if (mxArgc < 3 || !isNumber(mxArgv(1)) || !isNumber(mxArgv(2)) || !findSpi(mxThis)) {
		steadyioRunGeneral(the);
		return;
	}
	transaction = toTransaction(the, 0, direction);
	exchange(the, mxThis, &transaction);
	mxPullSlot(mxResult);
}

void steadyio_spi_write(txMachine *the)
{
	useBus(the, WRITE);
}

void steadyio_spi_read(txMachine *the)
{
	useBus(the, READ);
}

void steadyio_spi_transfer(txMachine *the)
{
	useBus(the, TRANSFER);
}

/* Pops a step's result, and keeps it as the transaction's if it is the first error. Returns whether all is well. */
static int keepError(txMachine *the)
{
	if (mxResult->kind == XS_UNDEFINED_KIND && the->stack->kind == XS_REFERENCE_KIND)
		setResult(the, the->stack);
	mxPop();
	return mxResult->kind == XS_UNDEFINED_KIND;
}

static int setSelect(txMachine *the, txSlot *select, uint32_t level)
{
	if (callbackOf(the, select, xsID_write) != steadyio_pin_write || !steadyioWritePin(the, select, level)) {
		mxPushSlot(select);
		mxDub();
		mxGetID(xsID_write);
		mxCall();
		mxPushInteger((txInteger)level);
		mxRunCount(1);
	}
	return keepError(the);
}

static int callBus(txMachine *the, txSlot *bus, txID method, const Span *span)
{
	if (!span->length)
		return 1;
	mxPushSlot(bus);
	mxDub();
	mxGetID(method);
	mxCall();
	mxPushSlot(span->buf);
	mxPushInteger((txInteger)span->offset);
	mxPushInteger((txInteger)span->length);
	mxRunCount(3);
	return keepError(the);
}

static void clockBytes(txMachine *the, txSlot *bus, const Transaction *transaction)
{
	const int direction = transaction->direction;
	const txID method = direction == WRITE ? xsID_write : direction == READ ? xsID_read : xsID_transfer;
	if (callbackOf(the, bus, xsID_write) == steadyio_spi_write && findSpi(bus) &&
		(direction == WRITE || callbackOf(the, bus, method) == (direction == READ ? steadyio_spi_read : steadyio_spi_transfer))) {
		exchange(the, bus, transaction);
		keepError(the);
	}
	else if (callBus(the, bus, xsID_write, &transaction->command))
		callBus(the, bus, method, &transaction->data);
}

static void transact(txMachine *the, int hasCommand, int direction)
{
	Transaction transaction = toTransaction(the, hasCommand ? 2 : 0, direction);
	txSlot *bus, *select;
	volatile int threw = 0;

	if (hasCommand) {
		transaction.command.buf = mxArgv(0);
		transaction.command.length = toSize(the, mxArgv(1));
		bytesAt(the, &transaction.command, 0, transaction.command.length, READABLE);
	}
	bus = pushProperty(the, mxThis, xsID_bus);
	select = pushProperty(the, mxThis, xsID_select);
	if (setSelect(the, select, 0)) {
		mxTry(the) {
			clockBytes(the, bus, &transaction);
		}
		mxCatch(the) {
			threw = 1;
		}
	}
	mxPush(mxException);
	setSelect(the, select, 1);
	mxPull(mxException);
	if (threw)
		fxJump(the);
}

void steadyio_spi_device_write(txMachine *the)
{
	transact(the, 0, WRITE);
}

void steadyio_spi_device_transfer(txMachine *the)
{
	transact(the, 0, TRANSFER);
}

void steadyio_spi_device_write_read(txMachine *the)
{
	transact(the, 1, READ);
}

void steadyio_spi_device_write_write(txMachine *the)
{
	transact(the, 1, WRITE);
}
