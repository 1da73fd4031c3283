/* Strings as UTF-8. kernels/portable/utf8.ts states each contract. Strings may lie in flash, so c_read8 reads them. */
#include "utf8.h"

enum { ENCODED_NUL = 0xc0, SURROGATE = 0xed, LONGEST_PIECE = 4 };

/* The surrogate at `at`, or 0. */
static uint32_t surrogateAt(const uint8_t *at)
{
	if (c_read8(at) != SURROGATE || c_read8(at + 1) < 0xa0 || !c_read8(at + 2))
		return 0;
	return 0xd000u | (c_read8(at + 1) & 0x3fu) << 6 | (c_read8(at + 2) & 0x3fu);
}

/* Converts one byte, or one sequence that is not UTF-8, and moves past it. Returns its length, or 0 at the end. */
static uint32_t nextPiece(const uint8_t **cursor, uint8_t *out)
{
	const uint8_t *at = *cursor;
	uint32_t high = surrogateAt(at), low, point;
	if (!high) {
		int isNul = c_read8(at) == ENCODED_NUL && c_read8(at + 1) == 0x80;
		if (!c_read8(at))
			return 0;
		out[0] = isNul ? 0 : c_read8(at);
		*cursor += 1 + isNul;
		return 1;
	}
	low = surrogateAt(at + 3);
	if (high >= 0xdc00 || low < 0xdc00) {
		out[0] = 0xef, out[1] = 0xbf, out[2] = 0xbd;
		*cursor += 3;
		return 3;
	}
	point = 0x10000 + ((high & 0x3ff) << 10) + (low & 0x3ff);
	out[0] = (uint8_t)(0xf0 | point >> 18);
	out[1] = (uint8_t)(0x80 | (point >> 12 & 0x3f));
	out[2] = (uint8_t)(0x80 | (point >> 6 & 0x3f));
	out[3] = (uint8_t)(0x80 | (point & 0x3f));
	*cursor += 6;
	return 4;
}

static const uint8_t *toString(txMachine *the, const txSlot *slot)
{
	if (!isString(slot))
		mxTypeError("text must be a string");
	return (const uint8_t *)slot->value.string;
}

Text steadyioToText(txMachine *the, const txSlot *slot)
{
	Text text;
	const uint8_t *at = text.data = toString(the, slot);
	uint8_t piece[LONGEST_PIECE];
	uint32_t count;
	while ((uint8_t)(c_read8(at) - 1) < ENCODED_NUL - 1)
		at++;
	text.length = (uint32_t)(at - text.data);
	text.isPlain = !c_read8(at);
	if (!text.isPlain)
		while ((count = nextPiece(&at, piece)))
			text.length += count;
	return text;
}

void steadyioCopyText(uint8_t *out, const Text *text)
{
	const uint8_t *at = text->data, *end = out + text->length;
	if (text->isPlain)
		c_memcpy(out, at, text->length);
	else
		while (out < end)
			out += nextPiece(&at, out);
}

void steadyio_text_length(txMachine *the)
{
	setInteger(mxResult, toText(the, argument(the, 0)).length);
}

void steadyio_put_text(txMachine *the)
{
	Bytes room = toRange(the, 0, 1, 2, WRITABLE);
	Text text = toText(the, argument(the, 3));
	if (text.length <= room.length)
		copyText(room.data, &text);
	setInteger(mxResult, text.length);
}

/* Here a position counts the string's own bytes. */
void steadyio_put_text_part(txMachine *the)
{
	const uint8_t *first, *at;
	uint32_t position, filled = 1, count = 1;
	Bytes block;
	needArguments(the, 3);
	block = toBytes(the, mxArgv(0), WRITABLE);
	first = toString(the, mxArgv(1));
	position = toSize(the, mxArgv(2));
	if (block.length <= LONGEST_PIECE || block.length > 256 || position > (uint32_t)c_strlen((const char *)first))
		throwBadRange(the);
	for (at = first + position; count && filled + LONGEST_PIECE <= block.length; filled += count)
		count = nextPiece(&at, block.data + filled);
	block.data[0] = (uint8_t)(filled - 1);
	setInteger(mxResult, (uint32_t)(at - first));
}

static void compareText(txMachine *the, int whole)
{
	Bytes range = toRange(the, 0, 1, 2, READABLE);
	const uint8_t *text = toString(the, argument(the, 3));
	uint8_t piece[LONGEST_PIECE];
	uint32_t at = 0, count;
	while (at < range.length && range.data[at] == c_read8(text) && (uint8_t)(range.data[at] - 1) < ENCODED_NUL - 1)
		at++, text++;
	while ((count = nextPiece(&text, piece)) && count <= range.length - at && !c_memcmp(piece, range.data + at, count))
		at += count;
	fxBoolean(the, mxResult, !count && (!whole || at == range.length));
}

void steadyio_equals_text(txMachine *the)
{
	compareText(the, 1);
}

void steadyio_starts_with_text(txMachine *the)
{
	compareText(the, 0);
}
