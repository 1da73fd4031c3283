/* The scanners for packets and for mixed protocols. kernels/portable/scan-marked.ts explains the search. */
#include "packets.h"

enum { AT_GAP = 3, SENTENCE_OVERHEAD = 4, MOST_READERS = 16 };

/* A MarkedState and its ring. It must be saved before script runs, and loaded again afterwards. */
typedef struct {
	txMachine *the;
	txSlot *state, *source;
	txSlot *filledField, *headField, *neededField, *reportedField;
	uint32_t filled, head, needed, reported, phase;
	Bytes window;
	Ring ring;
	/* The state's later fields. */
	Fields rest;
} Search;

static void load(Search *s)
{
	txMachine *the = s->the;
	Fields fields = fieldsOf(s->state);
	s->filled = toSize(the, s->filledField = nextField(the, &fields, xsID_filled, WRITABLE));
	s->phase = nextSize(the, &fields, xsID_phase);
	s->head = toSize(the, s->headField = nextField(the, &fields, xsID_head, WRITABLE));
	s->needed = toSize(the, s->neededField = nextField(the, &fields, xsID_needed, WRITABLE));
	s->reported = toSize(the, s->reportedField = nextField(the, &fields, xsID_reported, WRITABLE));
	s->window = nextBytes(the, &fields, xsID_window, WRITABLE);
	s->rest = fields;
	toRing(the, s->source, &s->ring, READABLE);
	if (s->head > s->filled || s->filled > s->window.length)
		throwBadRange(the);
}

static void save(const Search *s)
{
	setInteger(s->filledField, s->filled);
	setInteger(s->headField, s->head);
	setInteger(s->neededField, s->needed);
	setInteger(s->reportedField, s->reported);
	setInteger(s->ring.startField, s->ring.start);
	setInteger(s->ring.lengthField, s->ring.length);
}

/* A range of the candidate, which must be held. */
static Bytes held(const Search *s, uint32_t at, uint32_t count)
{
	Bytes bytes;
	bytes.data = s->window.data + s->head;
	bytes.length = s->filled - s->head;
	return within(s->the, bytes, at, count);
}

static void advance(Ring *ring, uint32_t count)
{
	ring->start = ringIndex(ring, count);
	ring->length -= count;
}

static int gather(Search *s, uint32_t size)
{
	uint32_t count = s->filled - s->head;
	s->needed = size;
	if (count >= size || s->phase)
		return count >= size;
	if (size > s->window.length)
		throwBadRange(s->the);
	if (size > s->window.length - s->head) {
		c_memmove(s->window.data, s->window.data + s->head, count);
		s->head = 0;
		s->filled = count;
	}
	while (s->filled < s->head + size && s->ring.length) {
		Bytes span = spanOf(&s->ring);
		count = smaller(span.length, s->head + size - s->filled);
		c_memmove(s->window.data + s->filled, span.data, count);
		advance(&s->ring, count);
		s->filled += count;
	}
	return s->filled == s->head + size;
}

static void pass(Search *s, uint32_t count)
{
	s->reported -= smaller(s->reported, count);
}

/* Passes the bytes before the first mark, and returns how many they are. */
static uint32_t passToMark(Search *s, Bytes marks, Bytes bytes)
{
	uint32_t at, index;
	for (at = 0; at < bytes.length; at++) {
		for (index = 0; index < marks.length && marks.data[index] != bytes.data[at];)
			index++;
		if (index < marks.length)
			break;
	}
	pass(s, at);
	return at;
}

static int findCandidate(Search *s)
{
	Fields fields = s->rest;
	Bytes marks;
	if (s->needed || (s->head == s->filled && !s->ring.length))
		return s->head < s->filled;
	marks = nextBytes(s->the, &fields, xsID_marks, READABLE);
	s->head += passToMark(s, marks, held(s, 0, s->filled - s->head));
	if (s->head < s->filled)
		return 1;
	while (s->ring.length && !s->phase) {
		Bytes span = spanOf(&s->ring);
		uint32_t count = passToMark(s, marks, span);
		advance(&s->ring, count);
		if (count < span.length)
			return gather(s, 1);
	}
	return 0;
}

static int holds(const Search *s, uint32_t at, Bytes pattern)
{
	return !c_memcmp(held(s, at, pattern.length).data, pattern.data, pattern.length);
}

static void copyOut(Search *s, const txSlot *reader, txID id, uint32_t at, uint32_t count)
{
	c_memmove(within(s->the, bytesAt(s->the, reader, id, WRITABLE), 0, count).data, held(s, at, count).data, count);
}

/* `reader` must lie on the stack. `slot` is its shape. */
static int32_t judgePacket(Search *s, const txSlot *reader, const txSlot *slot)
{
	txMachine *the = s->the;
	Fields shape = fieldsOf(slot);
	Bytes sync = nextBytes(the, &shape, xsID_sync, READABLE), trailer;
	PacketField field;
	uint32_t headerLength, end, stated;
	int64_t length, size;

	if (!sync.length || s->window.data[s->head] != sync.data[0])
		return NO_MARK;
	if (!gather(s, sync.length))
		return s->phase ? NO_MARK : MORE;
	if (!holds(s, 0, sync))
		return NO_MARK;
	headerLength = nextSize(the, &shape, xsID_headerLength);
	if (!gather(s, headerLength))
		return s->phase ? MALFORMED : MORE;

	length = steadyioStatedLength(the, &shape, held(s, 0, headerLength));
	if (length < 0)
		return MALFORMED;
	field = steadyioPacketField(the, &shape, xsID_checksumField);
	trailer = nextBytes(the, &shape, xsID_trailer, READABLE);
	size = length + headerLength + field.width + trailer.length;
	s->needed = size < INT32_MAX ? (uint32_t)size : INT32_MAX;
	if (length > bytesAt(the, reader, xsID_frame, READABLE).length)
		return TOO_LONG;
	if (!gather(s, s->needed))
		return s->phase ? MALFORMED : MORE;

	end = headerLength + (uint32_t)length;
	if (!holds(s, end + field.width, trailer))
		return MALFORMED;
	stated = readBits(held(s, end, field.width), field.littleEndian);
	save(s);
	stated ^= steadyioChecksumOf(the, &shape, field, s->state, xsID_window, s->head, s->head + end);
	load(s);
	if (stated)
		return BAD_CHECKSUM;
	copyOut(s, reader, xsID_header, 0, headerLength);
	copyOut(s, reader, xsID_frame, headerLength, (uint32_t)length);
	return (int32_t)length;
}

/* How many of the first `count` bytes can be in a sentence. */
static uint32_t sentenceRun(const uint8_t *data, uint32_t count)
{
	uint32_t at = 0;
	while (at < count && isSentenceByte(data[at]))
		at++;
	return at;
}

static int gatherSentence(Search *s, txSlot *measured)
{
	uint32_t limit = s->window.length - SENTENCE_OVERHEAD + 1, size = toSize(s->the, measured);
	if (!size)
		size = 1;
	if (s->window.length < SENTENCE_OVERHEAD || size > limit || size > s->filled - s->head)
		throwBadRange(s->the);
	for (;;) {
		const uint8_t *candidate = s->window.data + s->head;
		uint32_t count = s->filled - s->head;
		Bytes span = spanOf(&s->ring);
		size += sentenceRun(candidate + size, smaller(count, limit) - size);
		setInteger(measured, size);
		if (size < count)
			return gather(s, size + (candidate[size] == '*' ? 3 : 1));
		size += s->phase ? 0 : sentenceRun(span.data, smaller(span.length, limit - size));
		setInteger(measured, size);
		if (!gather(s, size + 1))
			return 0;
	}
}

/* Whether all that came belongs to a sentence that is still open, so that no reader need be asked. */
static int extendsSentence(Search *s)
{
	Fields fields = s->rest;
	txSlot *measured = nextField(s->the, &fields, xsID_measured, WRITABLE);
	return toSize(s->the, measured) && !gatherSentence(s, measured);
}

static int32_t judgeSentence(Search *s, const txSlot *reader)
{
	txMachine *the = s->the;
	txSlot *measured = toField(the, s->state, xsID_measured, WRITABLE);
	uint8_t lead = s->window.data[s->head];
	Bytes span;
	int32_t verdict;

	if (lead != '$' && lead != '!')
		return NO_MARK;
	if (!gatherSentence(s, measured) && !s->phase)
		return MORE;
	span = held(s, 0, smaller(s->needed, s->filled - s->head));
	s->needed = span.length;
	setInteger(toField(the, reader, xsID_phase, WRITABLE), 0);
	verdict = steadyioScanSentence(the, reader, &span);
	s->needed = verdict >= 0 ? s->needed - span.length : toSize(the, measured);
	if (verdict != MORE)
		return verdict;
	return (sizeAt(the, reader, xsID_phase) & STEP) > ADDRESS ? MALFORMED : NO_MARK;
}

static void assign(txSlot *target, const txSlot *source)
{
	target->kind = source->kind;
	target->value = source->value;
}

static int32_t judgeForAll(Search *s)
{
	txMachine *the = s->the;
	txSlot *reader = pushField(the, s->state, xsID_first), *measured;
	int32_t verdict = NO_MARK, count;

	for (count = 0; count < MOST_READERS; count++) {
		const txSlot *shape = findField(reader, xsID_shape), *sibling;
		verdict = shape ? judgePacket(s, reader, shape) : judgeSentence(s, reader);
		if (verdict != NO_MARK || !isObject(sibling = findField(reader, xsID_sibling)))
			break;
		assign(reader, sibling);
	}
	if (verdict != MORE) {
		measured = toField(the, s->state, xsID_measured, WRITABLE);
		if (verdict != NO_MARK) {
			assign(toField(the, s->state, xsID_reader, WRITABLE), reader);
			assign(toField(the, s->state, xsID_frame, WRITABLE), toField(the, reader, xsID_frame, READABLE));
		}
		else if (toSize(the, measured) > s->reported)
			s->reported = toSize(the, measured);
		setInteger(measured, 0);
	}
	mxPop();
	return verdict;
}

static int32_t search(Search *s, int isMixed)
{
	if (s->needed && !s->phase && (!gather(s, s->needed) || (isMixed && extendsSentence(s))))
		return MORE;
	while (findCandidate(s)) {
		Fields fields = s->rest;
		int32_t verdict = isMixed ? judgeForAll(s) : judgePacket(s, s->state, nextField(s->the, &fields, xsID_shape, READABLE));
		uint32_t size = s->needed;
		int isNews = verdict != NO_MARK && !s->reported && s->phase != AT_GAP;
		if (verdict == MORE)
			return MORE;
		s->needed = 0;
		if (verdict >= 0) {
			s->head += held(s, 0, size).length;
			s->reported = 0;
			return verdict;
		}
		if (isNews)
			s->reported = size;
		s->head += held(s, 0, 1).length;
		pass(s, 1);
		if (isNews)
			return verdict;
	}
	if (s->phase != AT_GAP)
		return MORE;
	s->reported = 0;
	setInteger(toField(s->the, s->state, xsID_phase, WRITABLE), 0);
	return GAP;
}

static int32_t scanMarked(txMachine *the, txSlot *state, txSlot *ring, int isMixed)
{
	Search s;
	int32_t result;
	s.the = the;
	s.state = state;
	s.source = ring;
	load(&s);
	result = search(&s, isMixed);
	save(&s);
	return result;
}

static int32_t scanPacket(txMachine *the, txSlot *state, txSlot *ring)
{
	return scanMarked(the, state, ring, 0);
}

void steadyio_scan_packet(txMachine *the)
{
	static const Scanner scanner = {steadyio_scan_packet, scanPacket};
	steadyioRunScanner(the, PACKET_SCANNER, &scanner);
}

static int32_t scanMixed(txMachine *the, txSlot *state, txSlot *ring)
{
	return scanMarked(the, state, ring, 1);
}

void steadyio_scan_mixed(txMachine *the)
{
	static const Scanner scanner = {steadyio_scan_mixed, scanMixed};
	steadyioRunScanner(the, MIXED_SCANNER, &scanner);
}
