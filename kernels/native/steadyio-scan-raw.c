/* The scanner for frames that no byte ends. */
#include "scan.h"

static int32_t scanRaw(Scan *s)
{
	enum { HEARD = 2 };
	uint32_t count = (uint32_t)(s->end - s->at);
	int32_t result = MORE;
	if (!count)
		return MORE;
	if (!(s->phase & SKIPPING)) {
		if (count > s->limit - s->filled)
			result = TOO_LONG;
		else {
			c_memmove(s->frame + s->filled, s->at, count);
			s->filled += count;
		}
	}
	s->phase |= result == MORE ? HEARD : HEARD | SKIPPING;
	s->at = s->end;
	return result;
}

static int32_t scan(txMachine *the, txSlot *state, txSlot *ring)
{
	int32_t result = steadyioScanRing(the, scanRaw, state, XS_NO_ID, ring);
	const txSlot *whenEmpty = findField(ring, xsID_whenEmpty);
	uint32_t length;

	if (result != MORE || !isSame(whenEmpty, findField(state, xsID_pause)) || sizeAt(the, ring, xsID_length))
		return result;
	pushMethodOf(the, toField(the, state, xsID_lender, READABLE), xsID_fillBuf);
	mxRunCount(0);
	mxPop();
	length = sizeAt(the, state, xsID_phase) & SKIPPING ? 0 : sizeAt(the, state, xsID_filled);
	setInteger(toField(the, state, xsID_filled, WRITABLE), 0);
	setInteger(toField(the, state, xsID_phase, WRITABLE), 0);
	return length ? (int32_t)length : MORE;
}

void steadyio_scan_raw(txMachine *the)
{
	static const Scanner scanner = {steadyio_scan_raw, scan};
	steadyioRunScanner(the, RAW_SCANNER, &scanner);
}
