/* The frame scanners. Each has a portable twin in kernels/portable, which explains its phases. */
#include "arguments.h"
#include "subscriber.h"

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

static inline int32_t scanLine(Scan *s)
{
	enum { AFTER_CR = 2 };
	int32_t result = MORE;
	while (s->at < s->end && result == MORE) {
		uint8_t next;
		if (s->phase == 0)
			STORE_WHILE(s, byte > '\r', (void)0);
		if (s->at == s->end)
			break;
		next = *s->at++;
		if (s->phase == AFTER_CR) {
			s->phase = 0;
			if (next == '\n')
				continue;
		}
		if (next == '\n' || next == '\r') {
			if (s->phase != SKIPPING)
				result = (int32_t)s->filled;
			s->filled = s->phase = 0;
			if (next == '\r' && s->at == s->end)
				s->phase = AFTER_CR;
			else if (next == '\r' && *s->at == '\n')
				s->at++;
		}
		else if (s->phase != SKIPPING)
			result = store(s, next);
	}
	return result;
}

static inline int32_t scanSlip(Scan *s)
{
	enum { END = 0xc0, ESC = 0xdb, ESC_END = 0xdc, ESC_ESC = 0xdd, ESCAPED = 2 };
	int32_t result = MORE;
	while (s->at < s->end && result == MORE) {
		uint8_t next;
		if (s->phase == 0)
			STORE_WHILE(s, byte != END && byte != ESC, (void)0);
		if (s->at == s->end)
			break;
		next = *s->at++;
		if (next == END) {
			if (s->phase == ESCAPED)
				result = MALFORMED;
			else if (s->phase == 0 && s->filled)
				result = (int32_t)s->filled;
			s->filled = s->phase = 0;
		}
		else if (s->phase == 0 && next != ESC)
			result = store(s, next);
		else if (s->phase == 0)
			s->phase = ESCAPED;
		else if (s->phase == ESCAPED && (next == ESC_END || next == ESC_ESC)) {
			s->phase = 0;
			result = store(s, next == ESC_END ? END : ESC);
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

static inline int32_t scanNmea(Scan *s)
{
	enum { STEP = 7, READY = 2, ADDRESS, BODY, FIRST_DIGIT, SECOND_DIGIT, ENCAPSULATED = 8 };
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
			step = s->types.length ? ADDRESS : BODY;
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
			int printable = next >= ' ' && next < 0x7f && next != '*';
			if (step == ADDRESS && (next == ',' || next == '*'))
				step = isWanted(s->types, s->frame, s->filled) ? BODY : 0;
			if (step && next == '*' && s->filled)
				step = FIRST_DIGIT;
			else if (step && printable && s->filled < s->limit)
				sum ^= s->frame[s->filled++] = next;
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

typedef int32_t (*Scanner)(Scan *);

static int32_t scanWith(txMachine *the, Scanner scanner, const txSlot *state, const txSlot *source)
{
	txSlot *filled = toField(the, state, xsID_filled, WRITABLE), *phase = toField(the, state, xsID_phase, WRITABLE);
	Bytes frame = toBytes(the, toField(the, state, xsID_frame, READABLE), WRITABLE);
	const uint8_t *first;
	Ring ring;
	Scan s;
	int32_t result;

	toRing(the, source, &ring, READABLE);
	s.at = first = ring.storage.data + ring.start;
	s.end = first + smaller(ring.length, ring.storage.length - ring.start);
	s.frame = frame.data;
	s.limit = frame.length;
	s.filled = toSize(the, filled);
	s.phase = toSize(the, phase);
	if (s.filled > s.limit)
		throwBadRange(the);
	if (scanner == scanNmea)
		s.types = toBytes(the, toField(the, state, xsID_types, READABLE), READABLE);

	result = scanner(&s);
	setInteger(filled, s.filled);
	setInteger(phase, s.phase);
	consume(&ring, (uint32_t)(s.at - first));
	return result;
}

static void scanArguments(txMachine *the, Scanner scanner)
{
	needArguments(the, 2);
	setInteger(mxResult, (uint32_t)scanWith(the, scanner, mxArgv(0), mxArgv(1)));
}

void steadyio_scan_line(txMachine *the)
{
	scanArguments(the, scanLine);
}

void steadyio_scan_slip(txMachine *the)
{
	scanArguments(the, scanSlip);
}

void steadyio_scan_cobs(txMachine *the)
{
	scanArguments(the, scanCobs);
}

void steadyio_scan_nmea(txMachine *the)
{
	scanArguments(the, scanNmea);
}

/* The scanner behind a function, or NULL if it is none of the four above. */
static Scanner scannerOf(const txSlot *function)
{
	const txSlot *code = function->kind == XS_REFERENCE_KIND ? function->value.reference->next : C_NULL;
	txCallback callback;
	if (!code || (code->kind != XS_CALLBACK_KIND && code->kind != XS_CALLBACK_X_KIND))
		return C_NULL;
	callback = code->value.callback.address;
	return callback == steadyio_scan_line   ? scanLine
		   : callback == steadyio_scan_nmea ? scanNmea
		   : callback == steadyio_scan_slip ? scanSlip
		   : callback == steadyio_scan_cobs ? scanCobs
											: C_NULL;
}

static int isSame(const txSlot *a, const txSlot *b)
{
	return a->kind == XS_REFERENCE_KIND && b->kind == XS_REFERENCE_KIND && a->value.reference == b->value.reference;
}

/* Whether the reader's ring is empty and its source waits for bytes. */
static int isWaiting(txMachine *the, const txSlot *reader)
{
	const txSlot *ring = toField(the, reader, xsID_ring, READABLE), *whenEmpty = findField(ring, xsID_whenEmpty);
	return whenEmpty && isSame(whenEmpty, toField(the, reader, xsID_waiting, READABLE)) &&
		   !toSize(the, toField(the, ring, xsID_length, READABLE));
}

static void pushMethodOf(txMachine *the, txSlot *object, txID id)
{
	mxPushSlot(object);
	mxDub();
	mxGetID(id);
	mxCall();
}

/* Pushes what the reader's `next` gives. */
static void pushNext(txMachine *the, txSlot *reader)
{
	txSlot *field = toField(the, reader, xsID_ring, READABLE);
	Scanner scanner = scannerOf(toField(the, reader, xsID_scanner, READABLE));
	txInteger result;

	if (scanner)
		result = scanWith(the, scanner, reader, field);
	else {
		pushMethodOf(the, reader, xsID_scanner);
		mxPushSlot(reader);
		field = toField(the, reader, xsID_ring, READABLE);
		mxPushSlot(field);
		mxRunCount(2);
		result = fxToInteger(the, the->stack);
		mxPop();
	}
	if (result >= 0)
		mxPushInteger(result);
	else if (result == MORE && isWaiting(the, reader)) {
		field = toField(the, reader, xsID_waiting, READABLE);
		mxPushSlot(field);
	}
	else {
		pushMethodOf(the, reader, xsID_resume);
		mxPushInteger(result);
		mxRunCount(1);
	}
}

void steadyio_next_frame(txMachine *the)
{
	pushNext(the, mxThis);
	mxPullSlot(mxResult);
}

static int isSubscribed(const txSlot *reader)
{
	const txSlot *onFrame = findField(reader, xsID_onFrame);
	return onFrame && onFrame->kind == XS_REFERENCE_KIND;
}

static void deliverFrames(txMachine *the, txSlot *reader)
{
	while (isSubscribed(reader)) {
		txSlot *result, *frame;
		pushNext(the, reader);
		result = the->stack;
		if (isSame(result, toField(the, reader, xsID_waiting, READABLE))) {
			mxPop();
			return;
		}
		fxBoolean(the, toField(the, reader, xsID_delivering, WRITABLE), 1);
		if (result->kind == XS_REFERENCE_KIND) {
			pushMethodOf(the, reader, xsID_lose);
			mxPushSlot(result);
			mxRunCount(1);
		}
		else {
			pushMethodOf(the, reader, xsID_onFrame);
			frame = toField(the, reader, xsID_frame, READABLE);
			mxPushSlot(frame);
			mxPushSlot(result);
			mxRunCount(2);
		}
		the->stack = result + 1;
		fxBoolean(the, toField(the, reader, xsID_delivering, WRITABLE), 0);
	}
}

void steadyio_deliver_frames(txMachine *the)
{
	deliverFrames(the, mxThis);
}

void steadyioNotify(txMachine *the, txSlot *subscriber)
{
	const txSlot *scanner = findField(subscriber, xsID_scanner);
	if (scanner && scannerOf(scanner))
		deliverFrames(the, subscriber);
	else {
		pushMethodOf(the, subscriber, xsID_deliver);
		mxRunCount(0);
		mxPop();
	}
}
