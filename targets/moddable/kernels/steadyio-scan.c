/* The frame scanners. Each has a portable twin in src/kernels, which explains its phases. */
#include <string.h>

#include "arguments.h"

enum { MORE = -1, TOO_LONG = -2, MALFORMED = -3, BAD_CHECKSUM = -4 };
enum { SKIPPING = 1 };

typedef struct {
	const uint8_t *at, *end;
	uint8_t *frame;
	uint32_t filled, limit, phase;
	Bytes types;
} Scan;

/* Stores a byte of the frame, or begins to skip a frame that has no room for it. */
static inline int32_t store(Scan *s, uint8_t byte)
{
	if (s->filled == s->limit) {
		s->phase = SKIPPING;
		return TOO_LONG;
	}
	s->frame[s->filled++] = byte;
	return MORE;
}

static inline int32_t scanLine(Scan *s)
{
	enum { AFTER_CR = 2 };
	int32_t result = MORE;
	while (s->at < s->end && result == MORE) {
		uint8_t byte = *s->at++;
		if (s->phase == AFTER_CR) {
			s->phase = 0;
			if (byte == '\n')
				continue;
		}
		if (byte == '\n' || byte == '\r') {
			if (s->phase != SKIPPING)
				result = (int32_t)s->filled;
			s->filled = s->phase = 0;
			if (byte == '\r' && s->at == s->end)
				s->phase = AFTER_CR;
			else if (byte == '\r' && *s->at == '\n')
				s->at++;
		}
		else if (s->phase != SKIPPING)
			result = store(s, byte);
	}
	return result;
}

static inline int32_t scanSlip(Scan *s)
{
	enum { END = 0xc0, ESC = 0xdb, ESC_END = 0xdc, ESC_ESC = 0xdd, ESCAPED = 2 };
	int32_t result = MORE;
	while (s->at < s->end && result == MORE) {
		uint8_t byte = *s->at++;
		if (byte == END) {
			if (s->phase == ESCAPED)
				result = MALFORMED;
			else if (s->phase == 0 && s->filled)
				result = (int32_t)s->filled;
			s->filled = s->phase = 0;
		}
		else if (s->phase == 0 && byte != ESC)
			result = store(s, byte);
		else if (s->phase == 0)
			s->phase = ESCAPED;
		else if (s->phase == ESCAPED && (byte == ESC_END || byte == ESC_ESC)) {
			s->phase = 0;
			result = store(s, byte == ESC_END ? END : ESC);
		}
		else if (s->phase == ESCAPED) {
			s->phase = SKIPPING;
			result = MALFORMED;
		}
	}
	return result;
}

static inline int32_t scanCobs(Scan *s)
{
	enum { IN_BLOCK = 2, OWES_ZERO = 4, ONE_LEFT = 8 };
	int32_t result = MORE;
	while (s->at < s->end && result == MORE) {
		uint8_t byte = *s->at++;
		if (byte == 0) {
			if (s->phase >= IN_BLOCK)
				result = s->phase >= ONE_LEFT ? MALFORMED : (int32_t)s->filled;
			s->filled = s->phase = 0;
		}
		else if (s->phase >= ONE_LEFT) {
			s->phase -= ONE_LEFT;
			result = store(s, byte);
		}
		else if (s->phase != SKIPPING) {
			uint32_t owed = s->phase & OWES_ZERO;
			s->phase = IN_BLOCK + (byte < 0xff ? OWES_ZERO : 0) + (byte - 1u) * ONE_LEFT;
			if (owed)
				result = store(s, 0);
		}
	}
	return result;
}

static int isWanted(Bytes types, const uint8_t *address, uint32_t length)
{
	uint32_t from = 0, to;
	for (to = 0; to < types.length; to++)
		if (types.data[to] == ',') {
			uint32_t talker = to - from == 3 && length == 5 && address[0] != 'P' ? 2 : 0;
			if (to - from + talker == length && !memcmp(types.data + from, address + talker, to - from))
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

static inline int32_t scanNmea(Scan *s)
{
	enum { STEP = 7, READY = 2, ADDRESS, BODY, FIRST_DIGIT, SECOND_DIGIT, ENCAPSULATED = 8 };
	uint32_t step = s->phase & STEP, lead = s->phase & ENCAPSULATED, sum = s->phase >> 4;
	int32_t result = MORE;
	while (s->at < s->end && result == MORE) {
		uint8_t byte = *s->at++;
		if (step == BODY && byte > '*' && byte < 0x7f && s->filled < s->limit)
			sum ^= s->frame[s->filled++] = byte;
		else if (byte == '$' || byte == '!') {
			if (step > ADDRESS)
				result = MALFORMED;
			step = s->types.length ? ADDRESS : BODY;
			lead = byte == '!' ? ENCAPSULATED : 0;
			s->filled = sum = 0;
		}
		else if (step < ADDRESS)
			step = 0;
		else if (step >= FIRST_DIGIT) {
			int digit = hexValue(byte);
			if (digit < 0)
				result = MALFORMED;
			else if (step == SECOND_DIGIT)
				result = sum == (uint32_t)digit ? (int32_t)s->filled : BAD_CHECKSUM;
			else
				sum ^= (uint32_t)digit << 4;
			step = result == MORE ? SECOND_DIGIT : result > 0 ? READY : 0;
		}
		else {
			int printable = byte >= ' ' && byte < 0x7f && byte != '*';
			if (step == ADDRESS && (byte == ',' || byte == '*'))
				step = isWanted(s->types, s->frame, s->filled) ? BODY : 0;
			if (step && byte == '*' && s->filled)
				step = FIRST_DIGIT;
			else if (step && printable && s->filled < s->limit)
				sum ^= s->frame[s->filled++] = byte;
			else {
				if (step == BODY)
					result = printable ? TOO_LONG : MALFORMED;
				step = 0;
			}
		}
	}
	s->phase = step | lead | (sum << 4);
	return result;
}

/* Runs a scanner on the arguments (state, ring). */
static inline void scanWith(xsMachine *the, int32_t (*scanner)(Scan *), int filters)
{
	xsSlot *state = &xsArg(0), *source = &xsArg(1);
	Scan s;
	Ring ring;
	Bytes frame;
	const uint8_t *first;
	uint32_t used;
	int32_t result;

	xsmcVars(3);
	getRing(the, source, &ring, &xsVar(0));
	s.filled = getSize(the, state, xsID_filled);
	s.phase = getSize(the, state, xsID_phase);
	xsmcGet(xsVar(1), *state, xsID_frame);
	if (filters) {
		xsmcGet(xsVar(2), *state, xsID_types);
		s.types = toBytes(the, &xsVar(2), READABLE);
	}
	lockRing(the, &ring, &xsVar(0), READABLE);
	frame = toBytes(the, &xsVar(1), WRITABLE);
	if (s.filled > frame.length)
		throwBadRange(the);
	s.frame = frame.data;
	s.limit = frame.length;
	s.at = first = ring.storage.data + ring.start;
	s.end = first + smaller(ring.length, ring.storage.length - ring.start);

	result = scanner(&s);

	used = (uint32_t)(s.at - first);
	setSize(the, state, xsID_filled, s.filled);
	setSize(the, state, xsID_phase, s.phase);
	setSize(the, source, xsID_start, ringIndex(&ring, used));
	setSize(the, source, xsID_length, ring.length - used);
	xsmcSetInteger(xsResult, result);
}

void steadyio_scan_line(xsMachine *the)
{
	scanWith(the, scanLine, 0);
}

void steadyio_scan_slip(xsMachine *the)
{
	scanWith(the, scanSlip, 0);
}

void steadyio_scan_cobs(xsMachine *the)
{
	scanWith(the, scanCobs, 0);
}

void steadyio_scan_nmea(xsMachine *the)
{
	scanWith(the, scanNmea, 1);
}
