/* A modem's lines and their fields. kernels/portable/scan-modem.ts and at-fields.ts state each contract. */
#include "modem.h"
#include "numbers.h"

enum { ANY_FIELD = 0xfd, DATA_LENGTH = 0xfc, ANY_REST = 0xfb, WHOLE_LINE = 0, UNENDED = 1 };
enum { HUGE_COUNT = 100000000 };

static uint32_t skipSpaces(const uint8_t *buf, uint32_t at, uint32_t end)
{
	while (at < end && buf[at] == ' ')
		at++;
	return at;
}

static uint32_t fieldEnd(const uint8_t *buf, uint32_t escapes, uint32_t at, uint32_t end, uint32_t stop)
{
	uint32_t depth = 0;
	int quoted = 0, opens = 1;
	for (; at < end; at++) {
		uint32_t byte = buf[at];
		if (quoted) {
			if (byte == '\\' && escapes == BACKSLASH_ESCAPES)
				at++;
			else if (byte == '"') {
				uint32_t next = at + 1 < end ? buf[at + 1] : ',';
				quoted = next != ',' && next != stop && !(depth && next == ')');
			}
		} else if (!depth && (byte == ',' || byte == stop))
			return at;
		else if (opens && byte == '"')
			quoted = 1;
		else if (opens && byte == '(')
			depth++;
		else if (depth && byte == ')')
			depth--;
		opens = !quoted && (byte == ',' || (opens && (byte == ' ' || byte == '(')));
	}
	return end;
}

static uint32_t escapesOf(txMachine *the, const txSlot *fields)
{
	return sizeAt(the, fields, xsID_escapes);
}

void steadyio_find_at_field(txMachine *the)
{
	const txSlot *fields = argument(the, 0);
	Bytes line = bytesAt(the, fields, xsID_buffer, READABLE);
	const uint8_t *buf = line.data;
	uint32_t to = SIZE_OF(sizeField(the, fields, xsID_to, line.length)), escapes = escapesOf(the, fields);
	uint32_t at = skipSpaces(buf, SIZE_OF(sizeField(the, fields, xsID_from, to)), to), end, index, count, wrapped;

	if (!isSize(argument(the, 1), &index))
		mxRangeError("a field's index must be a whole number from 0 up");
	setInteger(mxResult, (uint32_t)-1);
	if (at == to)
		return;
	end = fieldEnd(buf, escapes, at, to, ',');
	for (count = 1; count <= index; count++) {
		if (end == to) {
			setInteger(mxResult, ~count);
			return;
		}
		at = skipSpaces(buf, end + 1, to);
		end = fieldEnd(buf, escapes, at, to, ',');
	}
	while (end > at && buf[end - 1] == ' ')
		end--;
	wrapped = end - at > 1 && ((buf[at] == '"' && buf[end - 1] == '"') || (buf[at] == '(' && buf[end - 1] == ')'));
	setInteger(toField(the, fields, xsID_fieldStart, WRITABLE), at + wrapped);
	setInteger(mxResult, end - at - 2 * wrapped);
}

static uint32_t escapedSize(uint32_t byte, uint32_t style)
{
	int isControl = byte < ' ' || byte == 0x7f, isQuoting = byte == '"' || byte == '\\';
	if (style == HEX_ESCAPES)
		return isControl || isQuoting ? 3 : 1;
	if (isControl)
		return 0;
	if (style == BACKSLASH_ESCAPES)
		return isQuoting || byte == ',' ? 2 : 1;
	return !(isQuoting || (style == BARE_WORD && (byte == ',' || byte == ';')));
}

int64_t steadyioQuoteArgument(Bytes room, uint32_t length, uint32_t style)
{
	int64_t needed = style == BARE_WORD ? 0 : 2;
	uint32_t at, size;
	uint8_t *to;

	for (at = 0; at < length; at++, needed += size)
		if (!(size = escapedSize(room.data[at], style)))
			return -1;
	if (needed > room.length || style == BARE_WORD)
		return needed;
	to = room.data + needed - 1;
	while (at--) {
		uint32_t byte = room.data[at];
		size = escapedSize(byte, style);
		*--to = size > 2 ? hexDigit(byte & 15, 1) : (uint8_t)byte;
		if (size > 2)
			*--to = hexDigit(byte >> 4, 1);
		if (size > 1)
			*--to = '\\';
	}
	room.data[0] = room.data[needed - 1] = '"';
	return needed;
}

void steadyio_quote_argument(txMachine *the)
{
	uint32_t length = toRange(the, 0, 1, 2, WRITABLE).length;
	setWhole(mxResult, steadyioQuoteArgument(toRange(the, 0, 1, 3, WRITABLE), length, toSize(the, argument(the, 4))));
}

/* The value of two hexadecimal digits, or -1. It uses the result as scratch. */
static int32_t hexPair(txMachine *the, const uint8_t *digits)
{
	steadyioParseHex(mxResult, digits, 2);
	return mxResult->kind == XS_INTEGER_KIND ? mxResult->value.integer : -1;
}

void steadyio_decode_at_field(txMachine *the)
{
	Bytes target = toRange(the, 3, 4, 5, WRITABLE);
	const txSlot *fields = mxArgv(0);
	uint32_t start = sizeAt(the, fields, xsID_fieldStart), escapes = escapesOf(the, fields), at = 0, count;
	Bytes field = within(the, bytesAt(the, fields, xsID_buffer, READABLE), start, toSize(the, mxArgv(1)));
	int isHex = isTrue(mxArgv(2));

	for (count = 0; at < field.length; count++) {
		int32_t byte = field.data[at++], pair;
		if (isHex) {
			if (at == field.length || (byte = hexPair(the, field.data + at++ - 1)) < 0) {
				count = (uint32_t)-1;
				break;
			}
		} else if (byte == '\\' && escapes == BACKSLASH_ESCAPES && at < field.length)
			byte = field.data[at++];
		else if (byte == '\\' && escapes == HEX_ESCAPES && at + 1 < field.length && (pair = hexPair(the, field.data + at)) >= 0) {
			byte = pair;
			at += 2;
		}
		if (count < target.length)
			target.data[count] = (uint8_t)byte;
	}
	setInteger(mxResult, count);
}

typedef struct {
	const txSlot *object;
	Bytes line;
	txSlot *filled, *phase, *skipping, *previous;
	uint32_t endByte;
} Modem;

static void setField(txMachine *the, const Modem *modem, txID id, uint32_t value)
{
	setInteger(toField(the, modem->object, id, WRITABLE), value);
}

static int matches(txMachine *the, const Modem *modem, const uint8_t *pattern, const uint8_t *patternEnd, uint32_t end)
{
	const uint8_t *line = modem->line.data;
	int32_t from = -1, count = -1;
	uint32_t to = end, i = 0, first;
	for (; pattern < patternEnd && *pattern != END_OF_WORD; pattern++) {
		if (*pattern == ' ')
			i = skipSpaces(line, i, end);
		else if (*pattern < ANY_REST) {
			if (i == end || line[i++] != *pattern)
				return 0;
		} else {
			if (from < 0)
				from = (int32_t)i;
			first = i = skipSpaces(line, i, end);
			if (*pattern == ANY_REST)
				i = end;
			else if (*pattern == ANY_FIELD)
				i = fieldEnd(line, escapesOf(the, modem->object), i, end, pattern + 1 < patternEnd ? pattern[1] : ',');
			else if (*pattern == DATA_LENGTH) {
				for (count = 0; i < end && line[i] >= '0' && line[i] <= '9'; i++)
					count = (int32_t)smaller((uint32_t)count * 10 + line[i] - '0', HUGE_COUNT);
				if (i == first)
					return 0;
			}
			to = i;
		}
	}
	if (i < end)
		return 0;
	setField(the, modem, xsID_from, from < 0 ? end : (uint32_t)from);
	setField(the, modem, xsID_to, to);
	setField(the, modem, xsID_remaining, (uint32_t)count);
	return 1;
}

static int32_t search(txMachine *the, const Modem *modem, txID id, uint32_t kind, uint32_t end)
{
	Bytes list = bytesAt(the, modem->object, id, READABLE);
	uint32_t at = 0;
	int32_t index;
	for (index = 0; at < list.length && list.data[at] != END_OF_LIST; index++) {
		if (list.data[at] == kind && matches(the, modem, list.data + at + 1, list.data + list.length, end))
			return index;
		while (at < list.length && list.data[at++] != END_OF_WORD)
			;
	}
	return -1;
}

static int32_t classify(txMachine *the, const Modem *modem, uint32_t kind, uint32_t end)
{
	int32_t index = search(the, modem, xsID_results, kind, end);
	if (index >= 0)
		return index;
	if ((index = search(the, modem, xsID_first, kind, end)) >= 0)
		return LIST_SIZE + index;
	index = search(the, modem, xsID_second, kind, end);
	return index < 0 ? OTHER_LINE : 2 * LIST_SIZE + index;
}

static int32_t endLine(txMachine *the, Modem *modem)
{
	uint32_t end = SIZE_OF(modem->filled), phase = SIZE_OF(modem->phase);
	int skipped = FLAG_OF(modem->skipping);
	SIZE_OF(modem->filled) = 0;
	FLAG_OF(modem->skipping) = 0;
	if (phase == IN_LINE)
		while (end && modem->line.data[end - 1] <= ' ')
			end--;
	else {
		if (end && modem->endByte == '\n')
			end--;
		SIZE_OF(modem->phase) = end || skipped ? IN_MORE_TEXT : IN_LINE;
	}
	if (skipped || (!end && phase != IN_TEXT))
		return MORE;
	setField(the, modem, xsID_from, 0);
	setField(the, modem, xsID_to, end);
	setField(the, modem, xsID_end, end);
	setField(the, modem, xsID_remaining, (uint32_t)-1);
	return phase == IN_TEXT ? OTHER_LINE : classify(the, modem, WHOLE_LINE, end);
}

static int dropEcho(txMachine *the, Modem *modem)
{
	txSlot *echoLength = sizeField(the, modem->object, xsID_echoLength, INT32_MAX);
	uint32_t filled = SIZE_OF(modem->filled);
	if (filled != SIZE_OF(echoLength) ||
		c_memcmp(modem->line.data, within(the, bytesAt(the, modem->object, xsID_echo, READABLE), 0, filled).data, filled))
		return 0;
	SIZE_OF(modem->filled) = SIZE_OF(echoLength) = 0;
	SIZE_OF(modem->phase) = IN_LINE;
	return 1;
}

static int32_t take(txMachine *the, Modem *modem, Bytes stops, uint32_t byte)
{
	uint32_t filled = SIZE_OF(modem->filled), phase = SIZE_OF(modem->phase), previous = SIZE_OF(modem->previous);
	int32_t found;
	SIZE_OF(modem->previous) = byte;
	if (byte == '\r' && filled && !FLAG_OF(modem->skipping) && phase != IN_TEXT && dropEcho(the, modem))
		return MORE;
	if (byte == modem->endByte && (phase == IN_LINE || byte == '\r' || previous == '\r'))
		return endLine(the, modem);
	if (FLAG_OF(modem->skipping) || (phase == IN_LINE && byte <= ' ' && (!filled || filled == modem->line.length)))
		return MORE;
	if (filled == modem->line.length) {
		FLAG_OF(modem->skipping) = 1;
		return TOO_LONG;
	}
	modem->line.data[SIZE_OF(modem->filled)++] = (uint8_t)byte;
	if (phase != IN_LINE || byte >= stops.length || !stops.data[byte] || (found = classify(the, modem, UNENDED, filled + 1)) == OTHER_LINE)
		return MORE;
	setField(the, modem, xsID_end, filled + 1);
	SIZE_OF(modem->filled) = 0;
	return found;
}

static int32_t takeData(txMachine *the, Modem *modem, Ring *ring)
{
	txSlot *remaining = sizeField(the, modem->object, xsID_remaining, INT32_MAX);
	uint32_t room = modem->line.length - SIZE_OF(modem->filled);
	uint32_t count = ringTake(ring, within(the, modem->line, SIZE_OF(modem->filled), smaller(room, SIZE_OF(remaining))));
	SIZE_OF(modem->filled) += count;
	if ((SIZE_OF(remaining) -= count) && count < room)
		return MORE;
	setField(the, modem, xsID_end, SIZE_OF(modem->filled));
	SIZE_OF(modem->filled) = 0;
	return DATA_PIECE;
}

int32_t steadyioScanModem(txMachine *the, const txSlot *state, const txSlot *source)
{
	Modem modem;
	Ring ring;
	Bytes stops;
	uint32_t used = 0;
	int32_t result = MORE;

	toRing(the, source, &ring, READABLE);
	if (!ring.length)
		return MORE;
	modem.object = state;
	modem.line = bytesAt(the, modem.object, xsID_buffer, WRITABLE);
	modem.filled = sizeField(the, modem.object, xsID_filled, modem.line.length);
	modem.phase = sizeField(the, modem.object, xsID_phase, IN_ECHO);
	if (SIZE_OF(modem.phase) == IN_ECHO)
		return ECHO_BYTES;
	if (SIZE_OF(modem.phase) == IN_DATA)
		return takeData(the, &modem, &ring);
	modem.skipping = flagField(the, modem.object, xsID_skipping);
	modem.previous = sizeField(the, modem.object, xsID_previous, 0xff);
	modem.endByte = sizeAt(the, modem.object, xsID_endByte);
	stops = bytesAt(the, modem.object, xsID_stops, READABLE);
	if (SIZE_OF(modem.phase) == AFTER_DATA) {
		SIZE_OF(modem.phase) = IN_LINE;
		used = ring.storage.data[ring.start] == '"';
	}
	while (result == MORE && used < ring.length)
		result = take(the, &modem, stops, ring.storage.data[ringIndex(&ring, used++)]);
	consume(&ring, used);
	return result;
}

void steadyio_scan_modem(txMachine *the)
{
	setInteger(mxResult, (uint32_t)steadyioScanModem(the, argument(the, 0), argument(the, 1)));
}
