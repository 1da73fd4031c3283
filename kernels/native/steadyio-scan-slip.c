/* The scanner for SLIP. */
#include "scan.h"

static int32_t scanSlip(Scan *s)
{
	enum { ESCAPED = 2 };
	int32_t result = MORE;
	while (s->at < s->end && result == MORE) {
		uint8_t next;
		if (s->phase == 0)
			STORE_WHILE(s, byte != SLIP_END && byte != SLIP_ESC, (void)0);
		if (s->at == s->end)
			break;
		next = *s->at++;
		if (next == SLIP_END) {
			if (s->phase == ESCAPED)
				result = MALFORMED;
			else if (s->phase == 0 && s->filled)
				result = (int32_t)s->filled;
			s->filled = s->phase = 0;
		}
		else if (s->phase == 0 && next != SLIP_ESC)
			result = store(s, next);
		else if (s->phase == 0)
			s->phase = ESCAPED;
		else if (s->phase == ESCAPED && (next == SLIP_ESC_END || next == SLIP_ESC_ESC)) {
			s->phase = 0;
			result = store(s, next == SLIP_ESC_END ? SLIP_END : SLIP_ESC);
		}
		else if (s->phase == ESCAPED) {
			s->phase = SKIPPING;
			result = MALFORMED;
		}
	}
	return result;
}

static int32_t scan(txMachine *the, txSlot *state, txSlot *ring)
{
	return steadyioScanRing(the, scanSlip, state, XS_NO_ID, ring);
}

void steadyio_scan_slip(txMachine *the)
{
	static const Scanner scanner = {steadyio_scan_slip, scan};
	steadyioRunScanner(the, SLIP_SCANNER, &scanner);
}
