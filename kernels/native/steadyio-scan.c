/* The scanners that go byte by byte. Each has a portable twin in kernels/portable, which explains its phases. */
#include "frames.h"

typedef struct {
	const uint8_t *at, *end;
	uint8_t *frame;
	uint32_t filled, limit, phase;
	/* NMEA's `types`, or the `delimiter`. */
	Bytes pattern;
	const txSlot *state;
	/* Whether a line has just ended at a CR. */
	int afterCr;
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

/* Stores bytes for as long as `isPlain` holds and they fit. Most bytes pass through this loop alone. */
#define STORE_WHILE(s, isPlain, eachByte) \
	do { \
		const uint8_t *from = (s)->at; \
		uint8_t *to = (s)->frame + (s)->filled, byte; \
		uint32_t count = smaller((uint32_t)((s)->end - from), (s)->limit - (s)->filled), i; \
		for (i = 0; i < count && (byte = from[i], isPlain); i++) { \
			to[i] = byte; \
			eachByte; \
		} \
		(s)->at += i; \
		(s)->filled += i; \
	} while (0)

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

typedef int32_t (*Step)(Scan *);

/* Runs a scanner over `span`, and leaves in it what was not consumed. */
static inline int32_t scanSpan(txMachine *the, Step step, const txSlot *state, txID pattern, Bytes *span, int *afterCr)
{
	txSlot *filled = toField(the, state, xsID_filled, WRITABLE), *phase = toField(the, state, xsID_phase, WRITABLE);
	Bytes frame = bytesAt(the, state, xsID_frame, WRITABLE);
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
		s.pattern = bytesAt(the, state, pattern, READABLE);

	result = step(&s);
	setInteger(filled, s.filled);
	setInteger(phase, s.phase);
	span->length = (uint32_t)(s.end - s.at);
	*afterCr = s.afterCr;
	return result;
}

static int32_t scanRing(txMachine *the, Step step, const txSlot *state, txID pattern, const txSlot *source)
{
	Ring ring;
	Bytes span;
	uint32_t used;
	int32_t result;
	int afterCr;

	toRing(the, source, &ring, READABLE);
	span = spanOf(&ring);
	used = span.length;
	result = scanSpan(the, step, state, pattern, &span, &afterCr);
	used -= span.length;
	if (afterCr && used < ring.length)
		used += ring.storage.data[0] == '\n';
	else if (afterCr && findField(source, xsID_dropsLineFeed))
		fxBoolean(the, toField(the, source, xsID_dropsLineFeed, WRITABLE), 1);
	consume(&ring, used);
	return result;
}

int32_t steadyioScanSentence(txMachine *the, const txSlot *reader, Bytes *span)
{
	int afterCr;
	return scanSpan(the, scanNmea, reader, xsID_types, span, &afterCr);
}

int32_t steadyioScanWith(txMachine *the, txCallback scanner, txSlot *state, txSlot *ring)
{
	if (scanner == steadyio_scan_nmea)
		return scanRing(the, scanNmea, state, xsID_types, ring);
	if (scanner == steadyio_scan_delimited)
		return scanRing(the, scanDelimited, state, xsID_delimiter, ring);
	if (scanner == steadyio_scan_packet || scanner == steadyio_scan_mixed)
		return steadyioScanMarked(the, state, ring, scanner == steadyio_scan_mixed);
	{
		Step step = scanner == steadyio_scan_line   ? scanLine
					: scanner == steadyio_scan_slip ? scanSlip
					: scanner == steadyio_scan_cobs ? scanCobs
					: scanner == steadyio_scan_raw  ? scanRaw
													: C_NULL;
		return step ? scanRing(the, step, state, XS_NO_ID, ring) : NOT_NATIVE;
	}
}

static void scanArguments(txMachine *the, txCallback scanner)
{
	int32_t result;
	needArguments(the, 2);
	result = steadyioScanWith(the, scanner, mxArgv(0), mxArgv(1));
	setInteger(mxResult, (uint32_t)result);
}

void steadyio_scan_line(txMachine *the)
{
	scanArguments(the, steadyio_scan_line);
}

void steadyio_scan_slip(txMachine *the)
{
	scanArguments(the, steadyio_scan_slip);
}

void steadyio_scan_cobs(txMachine *the)
{
	scanArguments(the, steadyio_scan_cobs);
}

void steadyio_scan_nmea(txMachine *the)
{
	scanArguments(the, steadyio_scan_nmea);
}

void steadyio_scan_delimited(txMachine *the)
{
	scanArguments(the, steadyio_scan_delimited);
}

void steadyio_scan_raw(txMachine *the)
{
	scanArguments(the, steadyio_scan_raw);
}

void steadyio_scan_packet(txMachine *the)
{
	scanArguments(the, steadyio_scan_packet);
}

void steadyio_scan_mixed(txMachine *the)
{
	scanArguments(the, steadyio_scan_mixed);
}
