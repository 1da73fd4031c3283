/* The scanner for frames that end in a delimiter. */
#include "scan.h"

static int32_t scanDelimited(Scan *s)
{
	const uint8_t *delimiter = s->pattern.data;
	uint32_t size = s->pattern.length >> 1, skipping = s->phase & SKIPPING, matched = s->phase >> 1;
	int32_t result = MORE;
	if (matched >= size)
		matched = 0;
	while (s->at < s->end && result == MORE && size) {
		uint32_t after, released, index;
		uint8_t next;
		if (!matched && !skipping)
			STORE_WHILE(s, byte != delimiter[0], (void)0);
		if (s->at == s->end)
			break;
		next = *s->at++;
		after = advanceMatch(s->pattern, matched, next);
		released = matched + 1 - after;
		if (!skipping && released > s->limit - s->filled) {
			skipping = SKIPPING;
			result = TOO_LONG;
		}
		for (index = 0; !skipping && index < released; index++)
			s->frame[s->filled++] = index < matched ? delimiter[index] : next;
		matched = after;
		if (matched == size) {
			if (!skipping)
				result = (int32_t)s->filled;
			s->filled = matched = skipping = 0;
		}
	}
	s->phase = skipping | (matched << 1);
	return result;
}

static int32_t scan(txMachine *the, txSlot *state, txSlot *ring)
{
	return steadyioScanRing(the, scanDelimited, state, xsID_delimiter, ring);
}

void steadyio_scan_delimited(txMachine *the)
{
	static const Scanner scanner = {steadyio_scan_delimited, scan};
	steadyioRunScanner(the, DELIMITED_SCANNER, &scanner);
}
