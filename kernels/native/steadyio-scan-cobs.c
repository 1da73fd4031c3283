/* The scanner for COBS. */
#include "scan.h"

static int32_t scanCobs(Scan *s)
{
	enum { IN_BLOCK = 2, OWES_ZERO = 4, ONE_LEFT = 8 };
	int32_t result = MORE;
	while (s->at < s->end && result == MORE) {
		uint8_t next;
		if (s->phase >= ONE_LEFT)
			STORE_WHILE(s, byte && s->phase >= ONE_LEFT, s->phase -= ONE_LEFT);
		if (s->at == s->end)
			break;
		next = *s->at++;
		if (next == 0) {
			if (s->phase >= IN_BLOCK)
				result = s->phase >= ONE_LEFT ? MALFORMED : (int32_t)s->filled;
			s->filled = s->phase = 0;
		}
		else if (s->phase >= ONE_LEFT) {
			s->phase -= ONE_LEFT;
			result = store(s, next);
		}
		else if (s->phase != SKIPPING) {
			uint32_t owed = s->phase & OWES_ZERO;
			s->phase = IN_BLOCK + (next < 0xff ? OWES_ZERO : 0) + (next - 1u) * ONE_LEFT;
			if (owed)
				result = store(s, 0);
		}
	}
	return result;
}

static int32_t scan(txMachine *the, txSlot *state, txSlot *ring)
{
	return steadyioScanRing(the, scanCobs, state, XS_NO_ID, ring);
}

void steadyio_scan_cobs(txMachine *the)
{
	static const Scanner scanner = {steadyio_scan_cobs, scan};
	steadyioRunScanner(the, COBS_SCANNER, &scanner);
}
