/* A frame reader's `next` and `deliver`. They call a scanner in C directly, and run script only for what is unusual. */
#include "frames.h"
#include "subscriber.h"

/* The C function behind the reader's scanner, or NULL. */
static txCallback scannerOf(const txSlot *reader)
{
	const txSlot *function = findField(reader, xsID_scanner);
	const txSlot *code = isObject(function) ? function->value.reference->next : C_NULL;
	return code && (code->kind == XS_CALLBACK_KIND || code->kind == XS_CALLBACK_X_KIND) ? code->value.callback.address : C_NULL;
}

void steadyioPushNext(txMachine *the, txSlot *reader)
{
	/* The result takes the ring's place on the stack. */
	txSlot *slot = pushField(the, reader, xsID_ring), *waiting;
	int32_t result = steadyioScanWith(the, scannerOf(reader), reader, slot);

	if (result == NOT_NATIVE) {
		pushMethodOf(the, reader, xsID_scanner);
		mxPushSlot(reader);
		mxPushSlot(slot);
		mxRunCount(2);
		result = popInteger(the);
	}
	if (result >= 0) {
		setInteger(slot, (uint32_t)result);
		return;
	}
	waiting = toField(the, reader, xsID_waiting, READABLE);
	if (result == MORE && isSame(findField(slot, xsID_whenEmpty), waiting) && !sizeAt(the, slot, xsID_length)) {
		slot->value.reference = waiting->value.reference;
		return;
	}
	mxPop();
	pushMethodOf(the, reader, xsID_resume);
	mxPushInteger(result);
	mxRunCount(1);
}

void steadyio_next_frame(txMachine *the)
{
	steadyioPushNext(the, mxThis);
	mxPullSlot(mxResult);
}

static void deliverFrames(txMachine *the, txSlot *reader)
{
	while (isObject(findField(reader, xsID_onFrame))) {
		txSlot *result;
		steadyioPushNext(the, reader);
		result = the->stack;
		if (isSame(result, findField(reader, xsID_waiting))) {
			mxPop();
			return;
		}
		fxBoolean(the, toField(the, reader, xsID_delivering, WRITABLE), 1);
		if (isNumber(result)) {
			pushMethodOf(the, reader, xsID_onFrame);
			pushField(the, reader, xsID_frame);
			mxPushSlot(result);
			mxRunCount(2);
		}
		else {
			pushMethodOf(the, reader, xsID_lose);
			mxPushSlot(result);
			mxRunCount(1);
		}
		the->stack = result + 1;
		fxBoolean(the, toField(the, reader, xsID_delivering, WRITABLE), 0);
	}
}

void steadyio_deliver_frames(txMachine *the)
{
	deliverFrames(the, mxThis);
}

void steadyioNotify(txMachine *the, txSlot *subscriber)
{
	if (findField(subscriber, xsID_scanner) && findField(subscriber, xsID_onFrame))
		deliverFrames(the, subscriber);
	else {
		pushMethodOf(the, subscriber, xsID_deliver);
		mxRunCount(0);
		mxPop();
	}
}
