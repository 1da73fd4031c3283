/* The fronts of ModdableI2cDevice. targets/moddable/i2c-device.ts states each contract. */
#include "i2c.h"

static txSlot *keep(txMachine *the, const txSlot *slot)
{
	mxPushSlot(slot);
	return the->stack;
}

static txSlot *keepView(txMachine *the, const txSlot *views, uint32_t length)
{
	const txSlot *view = findItem(the, views, length);
	return view && view->kind == XS_REFERENCE_KIND ? keep(the, view) : C_NULL;
}

uint8_t *steadyioBeginTransaction(txMachine *the, const txSlot *device, uint32_t requestLength, uint32_t replyLength, Transaction *transaction)
{
	const txSlot *host = findField(device, xsID_host), *views = findFieldAfter(host, device, xsID_views);
	if (!host || host->kind != XS_REFERENCE_KIND)
		return C_NULL;
	transaction->device = keep(the, device);
	transaction->host = keep(the, host);
	transaction->requestLength = requestLength;
	transaction->replyLength = replyLength;
	transaction->request = keepView(the, views, requestLength ? requestLength : replyLength);
	transaction->reply = requestLength && replyLength ? keepView(the, views, replyLength) : transaction->request;
	if (!transaction->request || !transaction->reply)
		return C_NULL;
	return within(the, toBytes(the, transaction->request, WRITABLE), 0, requestLength).data;
}

static void callHost(txMachine *the, const Transaction *transaction)
{
	int both = transaction->requestLength && transaction->replyLength;
	mxPushSlot(transaction->host);
	mxDub();
	mxGetID(both ? xsID_writeRead : transaction->replyLength ? xsID_read : xsID_write);
	mxCall();
	mxPushSlot(transaction->request);
	if (both)
		mxPushSlot(transaction->reply);
	mxRunCount(1 + both);
	mxPop();
}

const uint8_t *steadyioRunTransaction(txMachine *the, const Transaction *transaction)
{
	mxTry(the) {
		callHost(the, transaction);
	}
	mxCatch(the) {
		mxException.kind = XS_UNDEFINED_KIND;
		setUnsigned(toField(the, transaction->device, xsID_hasFailed, WRITABLE), 1);
		setResult(the, toField(the, transaction->device, xsID_failure, READABLE));
		return C_NULL;
	}
	return transaction->replyLength ? within(the, toBytes(the, transaction->reply, READABLE), 0, transaction->replyLength).data : (const uint8_t *)"";
}

void steadyio_i2c_exchange(txMachine *the)
{
	Transaction transaction;
	if (steadyioBeginTransaction(the, mxThis, toSize(the, argument(the, 0)), toSize(the, argument(the, 1)), &transaction))
		steadyioRunTransaction(the, &transaction);
	else
		steadyioRunGeneral(the);
}

/* Sends `source`, if it is not empty, and then fills the range at the argument `target`, if there is one. */
static void transfer(txMachine *the, Bytes source, int target)
{
	Transaction transaction;
	uint32_t length = target < 0 ? 0 : toRange(the, target, target + 1, target + 2, WRITABLE).length;
	uint8_t *request = C_NULL;
	const uint8_t *reply;
	if ((source.length || !target) && (length || target < 0))
		request = steadyioBeginTransaction(the, mxThis, source.length, length, &transaction);
	if (!request) {
		steadyioRunGeneral(the);
		return;
	}
	if (source.length)
		c_memmove(request, source.data, source.length);
	if ((reply = steadyioRunTransaction(the, &transaction)) && length)
		c_memmove(toRange(the, target, target + 1, target + 2, WRITABLE).data, reply, length);
}

void steadyio_i2c_write(txMachine *the)
{
	transfer(the, toRange(the, 0, 1, 2, READABLE), -1);
}

void steadyio_i2c_read(txMachine *the)
{
	Bytes nothing = {C_NULL, 0};
	transfer(the, nothing, 0);
}

void steadyio_i2c_write_read(txMachine *the)
{
	needArguments(the, 2);
	transfer(the, within(the, toBytes(the, mxArgv(0), READABLE), 0, toSize(the, mxArgv(1))), 2);
}
