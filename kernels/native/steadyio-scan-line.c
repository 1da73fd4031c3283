/* The scanner for lines. */
#include "scan.h"

static int32_t scanLine(Scan *s)
{
	int32_t result = MORE;
	while (s->at < s->end && result == MORE) {
		uint8_t next;
		if (s->phase == 0)
			STORE_WHILE(s, byte > '\r', (void)0);
		if (s->at == s->end)
			break;
		next = *s->at++;
		if (next == '\n' || next == '\r') {
			if (s->phase == 0)
				result = (int32_t)s->filled;
			s->filled = s->phase = 0;
			if (next == '\r' && s->at == s->end)
				s->afterCr = 1;
			else if (next == '\r' && *s->at == '\n')
				s->at++;
		}
		else if (s->phase == 0)
			result = store(s, next);
	}
	return result;
}

static int32_t scan(txMachine *the, txSlot *state, txSlot *ring)
{
	return steadyioScanRing(the, scanLine, state, XS_NO_ID, ring);
}

void steadyio_scan_line(txMachine *the)
{
	static const Scanner scanner = {steadyio_scan_line, scan};
	steadyioRunScanner(the, LINE_SCANNER, &scanner);
}
