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

/* The scanner behind a function, or NULL if it is script or has yet to run. */
static const Scanner *scannerOf(const txSlot *function)
{
	const txSlot *code = isObject(function) ? function->value.reference->next : C_NULL;
	int place;
	if (code && (code->kind == XS_CALLBACK_KIND || code->kind == XS_CALLBACK_X_KIND))
		for (place = 0; place < SCANNER_COUNT; place++)
			if (known[place] && known[place]->callback == code->value.callback.address)
				return known[place];
	return C_NULL;
}

int steadyioPushNext(txMachine *the, txSlot *reader)
{
	Fields fields = fieldsOf(reader);
	txSlot *slot = nextField(the, &fields, xsID_ring, READABLE), *waiting;
	const Scanner *scanner = scannerOf(nextField(the, &fields, xsID_scanner, READABLE));
	int32_t result;

	/* The result takes the place of these two. */
	waiting = nextField(the, &fields, xsID_waiting, READABLE);
	mxPushSlot(waiting);
	waiting = the->stack;
	mxPushSlot(slot);
	slot = the->stack;
	if (scanner)
		result = scanner->scan(the, reader, slot);
	else {
		pushMethodOf(the, reader, xsID_scanner);
		mxPushSlot(reader);
		mxPushSlot(slot);
		mxRunCount(2);
		result = popInteger(the);
	}
	if (result == MORE && isSame(findField(slot, xsID_whenEmpty), waiting) && !sizeAt(the, slot, xsID_length)) {
		mxPop();
		return 0;
	}
	the->stack += 2;
	if (result >= 0) {
		mxPushInteger(result);
		return 1;
	}
	pushMethodOf(the, reader, xsID_resume);
	mxPushInteger(result);
	mxRunCount(1);
	return !isSame(the->stack, findField(reader, xsID_waiting));
}

void steadyio_next_frame(txMachine *the)
{
	steadyioPushNext(the, mxThis);
	mxPullSlot(mxResult);
}

static int isSubscribed(const txSlot *reader)
{
	return isObject(findField(reader, xsID_onFrame));
}

/* For a reader that is subscribed. */
static void deliverFrames(txMachine *the, txSlot *reader)
{
	do {
		txSlot *result;
		if (!steadyioPushNext(the, reader)) {
			mxPop();
			return;
		}
		result = the->stack;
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
	} while (isSubscribed(reader));
}

void steadyio_deliver_frames(txMachine *the)
{
	if (isSubscribed(mxThis))
		deliverFrames(the, mxThis);
}

void steadyioNotify(txMachine *the, txSlot *subscriber)
{
	/* In a frame reader, `onFrame` follows `waiting`. */
	const txSlot *waiting = findField(subscriber, xsID_waiting), *onFrame = waiting ? waiting->next : C_NULL;
	if (isObject(onFrame) && onFrame->ID == xsID_onFrame)
		deliverFrames(the, subscriber);
	else {
		pushMethodOf(the, subscriber, xsID_deliver);
		mxRunCount(0);
		mxPop();
	}
}
