/* A console's work on each byte, word and argument. kernels/portable/console.ts states each contract. */
#include "elements.h"
#include "numbers.h"

enum { NO_KEY = 0x100, INSERTED = 0x101, DELETE = 0x7f, BYTE_ORDER_MARK = 0xefbbbf };
enum { RULE_TEXT, RULE_INTEGER, RULE_NUMBER, RULE_CHOICE, RULE_SIZE = 3 };

typedef struct {
	const txSlot *object;
	Bytes line, echo;
	txSlot *length, *cursor, *echoed;
} Typing;

static int continues(uint32_t partial, uint32_t byte)
{
	uint32_t min = partial == 0xc2 || partial == 0xe0 ? 0xa0 : partial == 0xf0 ? 0x90 : 0x80;
	uint32_t max = partial == 0xed ? 0x9f : partial == 0xf4 ? 0x8f : 0xbf;
	return byte >= min && byte <= max;
}

static void noteBadByte(txMachine *the, const txSlot *state, uint32_t byte)
{
	setInteger(toField(the, state, xsID_badByte, WRITABLE), byte);
}

static int insert(txMachine *the, Typing *typing, uint32_t character)
{
	uint32_t cursor = SIZE_OF(typing->cursor), length = SIZE_OF(typing->length), i;
	uint32_t count = character <= 0xff ? 1 : character <= 0xffff ? 2 : character <= 0xffffff ? 3 : 4;
	uint8_t *at = typing->line.data + cursor;
	if (length + count > typing->line.length) {
		FLAG_OF(flagField(the, typing->object, xsID_tooLong)) = 1;
		return 0;
	}
	if (cursor < length)
		c_memmove(at + count, at, length - cursor);
	for (i = 0; i < count; i++) {
		at[i] = (uint8_t)(character >> (8 * (count - 1 - i)));
		if (typing->echoed && cursor == length && SIZE_OF(typing->echoed) < typing->echo.length)
			typing->echo.data[SIZE_OF(typing->echoed)++] = at[i];
	}
	SIZE_OF(typing->length) += count;
	SIZE_OF(typing->cursor) += count;
	return cursor < length;
}

static int32_t takeTyping(txMachine *the, const txSlot *state, const txSlot *source)
{
	const txSlot *output = toField(the, state, xsID_output, READABLE);
	txSlot *partial = sizeField(the, state, xsID_partial, 0xffffff), *missing = sizeField(the, state, xsID_missing, 3);
	txSlot *afterReturn = flagField(the, state, xsID_afterReturn);
	Typing typing = {.object = state, .line = bytesAt(the, state, xsID_line, WRITABLE)};
	Ring ring;
	uint32_t used = 0;
	int32_t key = MORE;

	typing.length = sizeField(the, state, xsID_length, typing.line.length);
	typing.cursor = sizeField(the, state, xsID_cursor, SIZE_OF(typing.length));
	if (FLAG_OF(flagField(the, output, xsID_isTerminal))) {
		typing.echo = bytesAt(the, output, xsID_buffer, WRITABLE);
		typing.echoed = sizeField(the, output, xsID_start, typing.echo.length);
	}
	toRing(the, source, &ring, READABLE);
	while (key == MORE && used < ring.length) {
		uint32_t byte = ring.storage.data[ringIndex(&ring, used++)], before = SIZE_OF(partial);
		int secondOfPair = FLAG_OF(afterReturn) && byte == '\n';
		FLAG_OF(afterReturn) = byte == '\r';
		if (before && SIZE_OF(missing) && continues(before, byte)) {
			uint32_t character = before << 8 | byte;
			SIZE_OF(partial) = --SIZE_OF(missing) ? character : 0;
			if (!SIZE_OF(missing) && character != BYTE_ORDER_MARK && insert(the, &typing, character))
				key = INSERTED;
			continue;
		}
		if (before) {
			while (before > 0xff)
				before >>= 8;
			noteBadByte(the, state, before);
			SIZE_OF(partial) = SIZE_OF(missing) = 0;
		}
		if (secondOfPair)
			continue;
		if (byte < ' ' || byte == DELETE)
			key = byte == '\r' ? '\n' : (int32_t)byte;
		else if (byte < DELETE)
			key = insert(the, &typing, byte) ? INSERTED : MORE;
		else if (byte < 0xc2 || byte > 0xf4)
			noteBadByte(the, state, byte);
		else {
			SIZE_OF(partial) = byte;
			SIZE_OF(missing) = byte < 0xe0 ? 1 : byte < 0xf0 ? 2 : 3;
		}
	}
	consume(&ring, used);
	return key;
}

void steadyio_take_typing(txMachine *the)
{
	setInteger(mxResult, (uint32_t)takeTyping(the, argument(the, 0), argument(the, 1)));
}

static int queueOutput(txMachine *the, const txSlot *output, const txSlot *target)
{
	Bytes buffer = bytesAt(the, output, xsID_buffer, READABLE);
	txSlot *start = sizeField(the, output, xsID_start, buffer.length), *sent = sizeField(the, output, xsID_sent, SIZE_OF(start));
	txSlot *lastSent = sizeField(the, output, xsID_lastSent, 0xff);
	int isTerminal = FLAG_OF(flagField(the, output, xsID_isTerminal));
	uint32_t at = SIZE_OF(sent), end = SIZE_OF(start), last = SIZE_OF(lastSent);
	Ring ring;

	toRing(the, target, &ring, WRITABLE);
	if (!ring.length)
		setInteger(ring.startField, ring.start = 0);
	while (at < end && ring.length < ring.storage.length) {
		last = isTerminal && buffer.data[at] == '\n' && last != '\r' ? '\r' : buffer.data[at++];
		ring.storage.data[ringIndex(&ring, ring.length++)] = (uint8_t)last;
	}
	setInteger(ring.lengthField, ring.length);
	SIZE_OF(lastSent) = last;
	SIZE_OF(sent) = at < end ? at : 0;
	SIZE_OF(start) = at < end ? end : 0;
	return at == end;
}

void steadyio_queue_output(txMachine *the)
{
	fxBoolean(the, mxResult, queueOutput(the, argument(the, 0), argument(the, 1)));
}

void steadyio_echo_typing(txMachine *the)
{
	const txSlot *state = argument(the, 0), *uart = argument(the, 1), *input = toField(the, uart, xsID_receiveRing, READABLE);
	const txSlot *output = toField(the, state, xsID_output, READABLE);
	int32_t key = takeTyping(the, state, input);

	setInteger(mxResult, key == MORE ? NO_KEY : (uint32_t)key);
	if (key != MORE || !isSame(findField(input, xsID_whenEmpty), findField(uart, xsID_waiting)))
		return;
	if (sizeAt(the, output, xsID_start)) {
		if (!queueOutput(the, output, toField(the, uart, xsID_transmitRing, READABLE)))
			return;
		pushMethodOf(the, mxArgv(1), xsID_flush);
		mxRunCount(0);
		if (the->stack++->kind != XS_UNDEFINED_KIND)
			return;
	}
	setInteger(mxResult, (uint32_t)MORE);
}

typedef struct {
	Bytes buffer, ends;
	txSlot *total, *count;
} Words;

static Bytes wordAt(txMachine *the, const Words *words, uint32_t index)
{
	uint32_t start;
	if (index >= words->ends.length)
		throwBadRange(the);
	start = index ? uint16At(words->ends, index - 1) + 1 : 0;
	return within(the, words->buffer, start, uint16At(words->ends, index) - start);
}

static int splitWords(txMachine *the, Words words, Bytes source)
{
	uint32_t length = source.length, quote = 0, total = 0, end = 0, at;
	const uint8_t *line = source.data;
	uint8_t *buffer = within(the, words.buffer, 0, length).data;
	int inWord = 0;

	for (at = 0; at < length; at++) {
		uint32_t byte = line[at], next = at + 1 < length ? line[at + 1] : 0;
		if (byte == ' ' && !quote) {
			inWord = 0;
			continue;
		}
		if (!inWord) {
			if (!total && byte == '#')
				break;
			if (total++)
				buffer[end++] = ' ';
			inWord = 1;
		}
		if (quote && byte == quote)
			quote = 0;
		else if (!quote && (byte == '"' || byte == '\''))
			quote = byte;
		else {
			if (quote == '"' && byte == '\\' && (next == quote || next == byte))
				byte = line[++at];
			buffer[end++] = (uint8_t)byte;
		}
		if (total <= words.ends.length)
			setUint16At(words.ends, total - 1, end);
	}
	SIZE_OF(words.count) = SIZE_OF(words.total) = total;
	setInteger(toField(the, mxArgv(0), xsID_end, WRITABLE), end);
	return !quote;
}

static int32_t indexIn(Bytes list, uint32_t at, Bytes word)
{
	int32_t index;
	for (index = 0; at < list.length && list.data[at] != END_OF_LIST; index++) {
		uint32_t end = at;
		while (end < list.length && list.data[end] != END_OF_WORD)
			end++;
		if (end - at == word.length && !c_memcmp(list.data + at, word.data, word.length))
			return index;
		at = end + 1;
	}
	return -1;
}

static int hasSpace(Bytes word)
{
	while (word.length)
		if (word.data[--word.length] == ' ')
			return 1;
	return 0;
}

static int32_t findCommand(txMachine *the, Words words, Bytes names)
{
	uint32_t total = SIZE_OF(words.total), word;
	int32_t found = -1, index;

	for (word = 0; word < total && word < words.ends.length && !hasSpace(wordAt(the, &words, word)); word++) {
		index = indexIn(names, 0, within(the, words.buffer, 0, uint16At(words.ends, word)));
		if (index < 0)
			continue;
		found = index;
		SIZE_OF(words.count) = total - word - 1;
	}
	return found;
}

/* It uses the result as scratch. */
static double parseNumber(txMachine *the, Bytes word)
{
	uint32_t at = word.length && (word.data[0] == '-' || word.data[0] == '+');
	double value;
	if (word.length > at + 2 && word.data[at] == '0' && (word.data[at + 1] | 0x20) == 'x') {
		steadyioParseHex(mxResult, word.data + at + 2, word.length - at - 2);
		return word.data[0] == '-' ? 0 - numberOf(mxResult) : numberOf(mxResult);
	}
	steadyioParseDecimal(the, mxResult, word.data, word.length);
	value = numberOf(mxResult);
	return mxResult->kind == XS_INTEGER_KIND || c_fabs(value) <= (double)MAX_EXACT ? value : C_NAN;
}

/* One of the rules' numbers, and the same where it is a whole one. */
static double ruleAt(txMachine *the, Bytes rules, uint32_t index)
{
	double value;
	if (index >= rules.length)
		throwBadRange(the);
	c_memcpy(&value, rules.data + index * sizeof(value), sizeof(value));
	return value;
}

static uint32_t wholeRuleAt(txMachine *the, Bytes rules, uint32_t index)
{
	int64_t whole = 0;
	steadyioWholeOf(ruleAt(the, rules, index), &whole);
	return (uint32_t)whole;
}

static int32_t readArguments(txMachine *the, Words words, Bytes rules, uint32_t first)
{
	Bytes values = toElements(the, toField(the, mxArgv(0), xsID_values, READABLE), sizeof(double), WRITABLE);
	uint32_t count = SIZE_OF(words.count), i;

	if (count > values.length)
		throwBadRange(the);
	for (i = 0; i < count; i++) {
		Bytes word = wordAt(the, &words, SIZE_OF(words.total) - count + i);
		uint32_t at = RULE_SIZE * (first + i), type = wholeRuleAt(the, rules, at);
		double value;
		int64_t whole;
		if (type == RULE_CHOICE) {
			int32_t index = indexIn(bytesAt(the, mxArgv(1), xsID_choices, READABLE), wholeRuleAt(the, rules, at + 1), word);
			if (index < 0)
				return (int32_t)i;
			value = index;
		} else {
			value = type == RULE_TEXT ? word.length : parseNumber(the, word);
			if (!(value >= ruleAt(the, rules, at + 1) && value <= ruleAt(the, rules, at + 2)) ||
				(type == RULE_INTEGER && !steadyioWholeOf(value, &whole)))
				return (int32_t)i;
			if (type == RULE_TEXT)
				value = C_NAN;
		}
		c_memcpy(values.data + i * sizeof(value), &value, sizeof(value));
	}
	return -1;
}

static int32_t matchCommand(txMachine *the, const txSlot *object, const txSlot *grammar, Bytes line)
{
	txSlot *command = toField(the, object, xsID_command, WRITABLE), *wrong = toField(the, object, xsID_wrong, WRITABLE);
	Bytes rules = toElements(the, toField(the, grammar, xsID_rules, READABLE), sizeof(double), READABLE);
	Words words;
	uint32_t at;

	words.buffer = bytesAt(the, object, xsID_buffer, WRITABLE);
	words.ends = toElements(the, toField(the, object, xsID_ends, READABLE), 2, WRITABLE);
	words.total = sizeField(the, object, xsID_total, INT32_MAX);
	words.count = sizeField(the, object, xsID_count, INT32_MAX);
	setInteger(command, (uint32_t)-1);
	setInteger(wrong, (uint32_t)-1);
	if (!splitWords(the, words, line))
		return MALFORMED;
	if ((command->value.integer = findCommand(the, words, bytesAt(the, grammar, xsID_names, READABLE))) < 0)
		return MORE;
	at = RULE_SIZE * SIZE_OF(command);
	if (SIZE_OF(words.count) < wholeRuleAt(the, rules, at + 1) || SIZE_OF(words.count) > wholeRuleAt(the, rules, at + 2))
		return MORE;
	wrong->value.integer = readArguments(the, words, rules, wholeRuleAt(the, rules, at));
	return wrong->value.integer < 0 ? command->value.integer : MORE;
}

void steadyio_match_command(txMachine *the)
{
	uint32_t length = toSize(the, argument(the, 3));
	int32_t result = matchCommand(the, mxArgv(0), mxArgv(1), within(the, toBytes(the, mxArgv(2), READABLE), 0, length));
	setInteger(mxResult, (uint32_t)result);
}

void steadyio_catch_thrown(txMachine *the)
{
	needArguments(the, 2);
	{
		mxTry(the) {
			mxPushSlot(mxArgv(0));
			mxPushSlot(mxArgv(1));
			mxCall();
			mxRunCount(0);
			mxPop();
		}
		mxCatch(the) {
			setResult(the, &mxException);
			mxException.kind = XS_UNDEFINED_KIND;
		}
	}
}
