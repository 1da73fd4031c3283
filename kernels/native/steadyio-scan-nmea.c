/* The scanner for NMEA. */
#include "scan.h"

static int isWanted(Bytes types, const uint8_t *address, uint32_t length)
{
	uint32_t from = 0, to;
	for (to = 0; to < types.length; to++)
		if (types.data[to] == ',') {
			uint32_t talker = to - from == 3 && length == 5 && address[0] != 'P' ? 2 : 0;
			if (to - from + talker == length && !c_memcmp(types.data + from, address + talker, to - from))
				return 1;
			from = to + 1;
		}
	return 0;
}

static int hexValue(uint8_t byte)
{
	if (byte >= '0' && byte <= '9')
		return byte - '0';
	return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'f' ? (byte | 0x20) - 'a' + 10 : -1;
}

static int32_t scanNmea(Scan *s)
{
	uint32_t step = s->phase & STEP, lead = s->phase & ENCAPSULATED, sum = s->phase >> 4;
	int32_t result = MORE;
	while (s->at < s->end && result == MORE) {
		uint8_t next;
		if (step == BODY)
			STORE_WHILE(s, byte > '*' && byte < 0x7f, sum ^= byte);
		else if (!step) {
			/* Most of a receiver's sentences are not wanted. No byte above $ begins one. */
			const uint8_t *at = s->at, *end = s->end;
			while (at < end && *at > '$')
				at++;
			s->at = at;
		}
		if (s->at == s->end)
			break;
		next = *s->at++;
		if (next == '$' || next == '!') {
			if (step > ADDRESS)
				result = MALFORMED;
			step = s->pattern.length ? ADDRESS : BODY;
			lead = next == '!' ? ENCAPSULATED : 0;
			s->filled = sum = 0;
		}
		else if (step < ADDRESS)
			step = 0;
		else if (step >= FIRST_DIGIT) {
			int digit = hexValue(next);
			if (digit < 0)
				result = MALFORMED;
			else if (step == SECOND_DIGIT)
				result = sum == (uint32_t)digit ? (int32_t)s->filled : BAD_CHECKSUM;
			else
				sum ^= (uint32_t)digit << 4;
			step = result == MORE ? SECOND_DIGIT : result > 0 ? READY : 0;
		}
		else {
			int printable = isSentenceByte(next);
			int isBareEnd = (next == '\r' || next == '\n') && isTrue(findField(s->state, xsID_checksumOptional));
			if (step == ADDRESS && (next == ',' || next == '*' || isBareEnd))
				step = isWanted(s->pattern, s->frame, s->filled) ? BODY : 0;
			if (step && next == '*' && s->filled)
				step = FIRST_DIGIT;
			else if (step && isBareEnd && s->filled) {
				s->at--;
				result = (int32_t)s->filled;
				step = READY;
			}
			else if (step && printable && s->filled < s->limit)
				sum ^= s->frame[s->filled++] = next;
			else {
				if (step == BODY)
					result = printable ? TOO_LONG : MALFORMED;
				step = 0;
			}
		}
	}
	s->phase = step | lead | (step == READY ? 0 : sum << 4);
	return result;
}

static int32_t scan(txMachine *the, txSlot *state, txSlot *ring)
{
	return steadyioScanRing(the, scanNmea, state, xsID_types, ring);
}

void steadyio_scan_nmea(txMachine *the)
{
	static const Scanner scanner = {steadyio_scan_nmea, scan};
	steadyioRunScanner(the, NMEA_SCANNER, &scanner);
}

int32_t steadyioScanSentence(txMachine *the, const txSlot *reader, Bytes *span)
{
	int afterCr;
	return steadyioScanSpan(the, scanNmea, reader, xsID_types, span, &afterCr);
}
