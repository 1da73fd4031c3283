/* A reply waiter's `poll`. */
#include "frames.h"

enum { MAX_LINES_A_POLL = 256 };

static int matches(const char *reply, Bytes line, int finished)
{
	uint32_t at;
	for (at = 0; c_read8(reply + at); at++) {
		if (c_read8(reply + at) == '*' && !c_read8(reply + at + 1))
			return finished;
		if (at == line.length || line.data[at] != c_read8(reply + at))
			return 0;
	}
	if (at && line.data[at - 1] == '>')
		return 1;
	return (at > 1 && line.data[at - 1] == ' ' && line.data[at - 2] == '>') || (finished && at == line.length);
}

/* The index of the first expected reply that the line matches, or -1. */
static int32_t findReply(txMachine *the, txSlot *lines, uint32_t length, int finished)
{
	txSlot *replies = pushField(the, mxThis, xsID_replies);
	int32_t count = 0, index, found = -1;
	if (isObject(replies)) {
		mxDub();
		mxGetID(xsID_length);
		count = popInteger(the);
	}
	for (index = 0; index < count && found < 0; index++) {
		mxDub();
		mxGetIndex((txIndex)index);
		if (!isString(the->stack))
			mxTypeError("replies must be an array of strings");
		if (matches(the->stack->value.string, within(the, bytesAt(the, lines, xsID_frame, READABLE), 0, length), finished))
			found = index;
		mxPop();
	}
	mxPop();
	return found;
}

static void endWait(txMachine *the)
{
	toField(the, mxThis, xsID_replies, WRITABLE)->kind = XS_UNDEFINED_KIND;
}

static int isLate(txMachine *the)
{
	double now;
	const txSlot *deadline;
	pushMethodOf(the, pushField(the, mxThis, xsID_clock), xsID_now);
	mxRunCount(0);
	now = fxToNumber(the, the->stack);
	the->stack += 2;
	deadline = toField(the, mxThis, xsID_deadline, READABLE);
	return !(isNumber(deadline) && now < numberOf(deadline));
}

void steadyio_poll_reply(txMachine *the)
{
	txSlot *lines = pushField(the, mxThis, xsID_lines);
	int count, finished = 1;

	for (count = 0; count < MAX_LINES_A_POLL && finished; count++) {
		uint32_t length;
		int32_t index;
		if (callbackOf(the, lines, xsID_next) == steadyio_next_frame)
			steadyioPushNext(the, lines);
		else {
			pushMethodOf(the, lines, xsID_next);
			mxRunCount(0);
		}
		mxPullSlot(mxResult);
		finished = isNumber(mxResult);
		if (!finished && !isSame(mxResult, findField(lines, xsID_waiting)))
			return;
		length = finished ? toSize(the, mxResult) : sizeAt(the, lines, xsID_phase) & SKIPPING ? 0 : sizeAt(the, lines, xsID_filled);
		index = length ? findReply(the, lines, length, finished) : -1;
		if (index >= 0) {
			if (!finished)
				setInteger(toField(the, lines, xsID_phase, WRITABLE), sizeAt(the, lines, xsID_phase) | SKIPPING);
			endWait(the);
			setInteger(toField(the, mxThis, xsID_replyLength, WRITABLE), length);
			setInteger(mxResult, (uint32_t)index);
			return;
		}
		if (finished && length && isObject(findField(mxThis, xsID_onUnsolicited))) {
			pushMethod(the, xsID_onUnsolicited);
			pushField(the, lines, xsID_frame);
			mxPushInteger((txInteger)length);
			mxRunCount(2);
			mxPop();
		}
	}
	if (isObject(findField(mxThis, xsID_replies)) && isLate(the)) {
		endWait(the);
		setResult(the, toField(the, mxThis, xsID_noReply, READABLE));
	}
	else
		setResult(the, toField(the, lines, xsID_waiting, READABLE));
}
