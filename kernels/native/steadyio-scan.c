/* Runs a scanner's step on the fields of a reader and a ring. */
#include "scan.h"

int32_t steadyioScanSpan(txMachine *the, Step step, const txSlot *state, txID pattern, Bytes *span, int *afterCr)
{
	Fields fields = fieldsOf(state);
	txSlot *filled = nextField(the, &fields, xsID_filled, WRITABLE), *phase = nextField(the, &fields, xsID_phase, WRITABLE);
	Bytes frame = nextBytes(the, &fields, xsID_frame, WRITABLE);
	Scan s;
	int32_t result;

	s.at = span->data;
	s.end = span->data + span->length;
	s.frame = frame.data;
	s.limit = frame.length;
	s.filled = toSize(the, filled);
	s.phase = toSize(the, phase);
	s.state = state;
	s.afterCr = 0;
	if (s.filled > s.limit)
		throwBadRange(the);
	if (pattern != XS_NO_ID)
		s.pattern = nextBytes(the, &fields, pattern, READABLE);

	result = step(&s);
	setInteger(filled, s.filled);
	setInteger(phase, s.phase);
	span->length = (uint32_t)(s.end - s.at);
	*afterCr = s.afterCr;
	return result;
}

int32_t steadyioScanRing(txMachine *the, Step step, const txSlot *state, txID pattern, const txSlot *source)
{
	Ring ring;
	Bytes span;
	uint32_t used;
	int32_t result;
	int afterCr;

	toRing(the, source, &ring, READABLE);
	span = spanOf(&ring);
	used = span.length;
	result = steadyioScanSpan(the, step, state, pattern, &span, &afterCr);
	used -= span.length;
	if (afterCr && used < ring.length)
		used += ring.storage.data[0] == '\n';
	else if (afterCr && findField(source, xsID_dropsLineFeed))
		fxBoolean(the, toField(the, source, xsID_dropsLineFeed, WRITABLE), 1);
	consume(&ring, used);
	return result;
}
