/* A frame reader's `next` and `deliver`. They call a scanner in C directly, and run script only for what is unusual. */
#include "frames.h"
#include "subscriber.h"

/* Each scanner enters itself when it first runs. A list that named them all would link them all into every app. */
static const Scanner *known[SCANNER_COUNT];

void steadyioRunScanner(txMachine *the, int place, const Scanner *scanner)
{
	int32_t result;
	known[place] = scanner;
	needArguments(the, 2);
	result = scanner->scan(the, mxArgv(0), mxArgv(1));
	setInteger(mxResult, (uint32_t)result);
}

/* The reader's scanner, or NULL if it is script or has yet to run. */
static const Scanner *scannerOf(const txSlot *reader)
{
	const txSlot *function = findField(reader, xsID_scanner);
	const txSlot *code = isObject(function) ? function->value.reference->next : C_NULL;
	int place;
	if (code && (code->kind == XS_CALLBACK_KIND || code->kind == XS_CALLBACK_X_KIND))
		for (place = 0; place < SCANNER_COUNT; place++)
			if (known[place] && known[place]->callback == code->value.callback.address)
				return known[place];
	return C_NULL;
}

void steadyioPushNext(txMachine *the, txSlot *reader)
{
	/* The result takes the ring's place on the stack. */
	txSlot *slot = pushField(the, reader, xsID_ring), *waiting;
	const Scanner *scanner = scannerOf(reader);
	int32_t result;

	if (scanner)
		result = scanner->scan(the, reader, slot);
	else {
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
