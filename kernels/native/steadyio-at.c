/*
 * Fronts of the AT client: a command whose arguments are right and fit, sent to a modem that is ready, and the lines of a
 * reply that has had no gap. src/at has the general case of each, and explains the fields.
 */
#include "modem.h"
#include "numbers.h"
#include "uart.h"
#include "utf8.h"

enum { ESCAPE = 0x1b };
enum { IDLE, AWAITS_RESULT, AWAITS_PROMPT, QUEUED };
enum { UNSOLICITED, INFORMATION, PROMPT, OK, SUCCESS, FAILURE };

/* A command and its rules may have been preloaded, so they are read through the engine. No pointer into a buffer outlasts that. */
static txSlot *pushProperty(txMachine *the, const txSlot *object, txID id)
{
	txSlot *slot = (txSlot *)object;
	mxPushSlot(slot);
	mxGetID(id);
	return the->stack;
}

static int isUnset(const txSlot *slot)
{
	return slot && slot->kind == XS_UNDEFINED_KIND;
}

static int isZero(const txSlot *slot)
{
	return slot && slot->kind == XS_INTEGER_KIND && !slot->value.integer;
}

static void assign(txMachine *the, const txSlot *object, txID id, const txSlot *value)
{
	txSlot *field = toField(the, object, id, WRITABLE);
	field->kind = value ? value->kind : XS_UNDEFINED_KIND;
	if (value)
		field->value = value->value;
}

static void assignSize(txMachine *the, const txSlot *object, txID id, uint32_t value)
{
	setInteger(toField(the, object, id, WRITABLE), value);
}

/* The room behind the next argument's separator. It has no `data` if script must decide. */
static Bytes roomForArgument(txMachine *the)
{
	Bytes line = bytesAt(the, mxThis, xsID_buffer, WRITABLE), none = {C_NULL, 0};
	uint32_t at = sizeAt(the, mxThis, xsID_length), separator = sizeAt(the, mxThis, xsID_separator);
	if (!isUnset(findField(mxThis, xsID_error)) || at >= line.length)
		return none;
	if (separator)
		line.data[at++] = (uint8_t)separator;
	return within(the, line, at, line.length - at);
}

/* Makes the first `count` bytes of the room an argument, or else runs the general case. */
static void endArgument(txMachine *the, Bytes room, int64_t count)
{
	txSlot *length = sizeField(the, mxThis, xsID_length, INT32_MAX), *separator = sizeField(the, mxThis, xsID_separator, 0xff);
	if (!room.data || count < 0 || count > room.length) {
		steadyioRunGeneral(the);
		return;
	}
	SIZE_OF(length) += (uint32_t)count + (SIZE_OF(separator) != 0);
	SIZE_OF(separator) = ',';
	setResult(the, mxThis);
}

/* A `count` of 0 says that the number was not right. */
static void addDigits(txMachine *the, const uint8_t *digits, uint32_t count)
{
	Bytes room = roomForArgument(the);
	if (count && count <= room.length)
		c_memcpy(room.data, digits, count);
	endArgument(the, room, count ? (int64_t)count : -1);
}

void steadyio_at_integer(txMachine *the)
{
	uint8_t digits[MAX_NUMBER_LENGTH];
	int64_t value;
	addDigits(the, digits, isWhole(argument(the, 0), &value) ? steadyioFormatInteger(digits, value, 0, '0') : 0);
}

void steadyio_at_decimal(txMachine *the)
{
	uint8_t digits[MAX_NUMBER_LENGTH];
	uint32_t decimals, count = 0;
	if (isSize(argument(the, 1), &decimals) && decimals <= MAX_DECIMALS && isNumber(mxArgv(0)) && c_isfinite(numberOf(mxArgv(0))))
		count = steadyioFormatFixed(digits, numberOf(mxArgv(0)), decimals, 1);
	addDigits(the, digits, count);
}

void steadyio_at_hex(txMachine *the)
{
	uint8_t digits[MAX_NUMBER_LENGTH];
	uint32_t width = 1, count = 0;
	int64_t value;
	if ((isUnset(argument(the, 1)) || isSize(mxArgv(1), &width)) && width && width <= MAX_WIDTH && isWhole(argument(the, 0), &value) && value >= 0)
		count = steadyioFormatHex(digits, (uint64_t)value, width, 1);
	addDigits(the, digits, count);
}

static void addText(txMachine *the, uint32_t style)
{
	Bytes room = roomForArgument(the);
	Text text = {C_NULL, 0, 1};
	if (room.data && isString(argument(the, 0)))
		text = toText(the, mxArgv(0));
	else if (room.data) {
		Bytes bytes = toOptionalRange(the, READABLE);
		text.data = bytes.data;
		text.length = bytes.length;
	}
	if (!room.data || text.length > room.length) {
		steadyioRunGeneral(the);
		return;
	}
	if (text.isPlain)
		c_memmove(room.data, text.data, text.length);
	else
		copyText(room.data, &text);
	endArgument(the, room, steadyioQuoteArgument(room, text.length, style));
}

void steadyio_at_text(txMachine *the)
{
	addText(the, sizeAt(the, mxThis, xsID_escapes));
}

void steadyio_at_word(txMachine *the)
{
	addText(the, BARE_WORD);
}

void steadyio_at_hex_bytes(txMachine *the)
{
	Bytes room = roomForArgument(the), bytes = toOptionalRange(the, READABLE);
	uint32_t at, fits = bytes.length <= room.length / 2;
	for (at = 0; fits && at < 2 * bytes.length; at++)
		room.data[at] = hexDigit(at & 1 ? bytes.data[at / 2] & 15 : bytes.data[at / 2] >> 4, 0);
	endArgument(the, room, fits ? steadyioQuoteArgument(room, 2 * bytes.length, NO_ESCAPES) : -1);
}

void steadyio_at_skip(txMachine *the)
{
	endArgument(the, roomForArgument(the), 0);
}

/* Whether a payload has no byte that would end it early. */
static int isSafe(txMachine *the, txSlot *terminator, Bytes payload)
{
	uint8_t end;
	if (isUnset(terminator))
		return 1;
	end = within(the, toBytes(the, terminator, READABLE), 0, 1).data[0];
	while (payload.length--)
		if (payload.data[payload.length] == end || payload.data[payload.length] == ESCAPE)
			return 0;
	return 1;
}

void steadyio_at_payload(txMachine *the)
{
	txSlot *command = pushField(the, mxThis, xsID_command), *terminator = isObject(command) ? pushProperty(the, command, xsID_terminator) : C_NULL;
	Bytes payload = toOptionalRange(the, READABLE);
	uint32_t length = payload.length, offset = 0;
	if (!isUnset(findField(mxThis, xsID_error)) || !terminator || !isSafe(the, terminator, payload)) {
		steadyioRunGeneral(the);
		return;
	}
	isSize(argument(the, 1), &offset);
	assign(the, mxThis, xsID_data, mxArgv(0));
	assignSize(the, mxThis, xsID_dataStart, offset);
	assignSize(the, mxThis, xsID_dataEnd, offset + length);
	setResult(the, mxThis);
}

void steadyio_at_command(txMachine *the)
{
	txSlot *exchange = pushField(the, mxThis, xsID_exchange), *text, *separator;
	if (isObject(argument(the, 0)) && isObject(pushProperty(the, mxArgv(0), xsID_rules))) {
		Bytes line, start;
		text = pushProperty(the, mxArgv(0), xsID_text);
		separator = pushProperty(the, mxArgv(0), xsID_separator);
		line = bytesAt(the, exchange, xsID_buffer, WRITABLE);
		start = toBytes(the, text, READABLE);
		if (isZero(findField(exchange, xsID_stage)) && isUnset(findField(exchange, xsID_failure)) && start.length <= line.length) {
			c_memmove(line.data, start.data, start.length);
			assignSize(the, exchange, xsID_length, start.length);
			assign(the, exchange, xsID_error, C_NULL);
			assign(the, exchange, xsID_separator, separator);
			assign(the, exchange, xsID_command, mxArgv(0));
			assign(the, exchange, xsID_data, C_NULL);
			setResult(the, exchange);
			return;
		}
	}
	steadyioRunGeneral(the);
}

/* Whether `count` bytes may go at once and whole: nothing waits to be read, and the transmit ring has the room. */
static int isClear(txMachine *the, const txSlot *uart, uint32_t count)
{
	const txSlot *ring = toField(the, uart, xsID_transmitRing, READABLE);
	return isZero(findField(toField(the, uart, xsID_receiveRing, READABLE), xsID_length)) &&
		isSame(findField(ring, xsID_whenEmpty), findField(uart, xsID_waiting)) &&
		count <= sizeAt(the, ring, xsID_capacity) - sizeAt(the, ring, xsID_length);
}

static int sendLine(txMachine *the, txSlot *exchange, txSlot *command, txSlot *onDone)
{
	txSlot *scanner = pushField(the, exchange, xsID_scanner), *uart = pushField(the, exchange, xsID_uart);
	txSlot *rules = pushProperty(the, command, xsID_rules), *list = pushProperty(the, rules, xsID_list);
	txSlot *stopList = pushProperty(the, rules, xsID_stops), *ownRules = pushProperty(the, rules, xsID_rules);
	int hasPrompt = isTrue(pushProperty(the, command, xsID_hasPrompt));
	int isPlain = isUnset(pushProperty(the, command, xsID_end)) && !isTrue(pushProperty(the, command, xsID_endsOnceSent));
	Bytes line = bytesAt(the, exchange, xsID_buffer, WRITABLE), end = bytesAt(the, exchange, xsID_commandEnd, READABLE);
	Bytes stops = bytesAt(the, scanner, xsID_stops, WRITABLE), ownStops = toBytes(the, stopList, READABLE);
	uint32_t length = SIZE_OF(sizeField(the, exchange, xsID_length, line.length)), at;

	if (!isPlain || hasPrompt == isUnset(findField(exchange, xsID_data)) || end.length > line.length - length ||
		!isUnset(findField(exchange, xsID_error)) || !isZero(findField(exchange, xsID_sendAt)) ||
		isTrue(findField(toField(the, exchange, xsID_recovery, READABLE), xsID_active)) ||
		sizeAt(the, scanner, xsID_phase) == IN_MORE_TEXT || !isClear(the, uart, length + end.length))
		return 0;
	c_memmove(line.data + length, end.data, end.length);
	for (at = 0; at < ownStops.length; at++)
		within(the, stops, ownStops.data[at], 1).data[0] = 1;
	assign(the, scanner, xsID_first, list);
	assign(the, scanner, xsID_firstRules, ownRules);
	assign(the, scanner, xsID_echo, findField(exchange, xsID_buffer));
	assignSize(the, scanner, xsID_echoLength, length);
	assignSize(the, exchange, xsID_lineLength, length);
	assignSize(the, exchange, xsID_length, length + end.length);
	assignSize(the, exchange, xsID_stage, hasPrompt ? AWAITS_PROMPT : AWAITS_RESULT);
	assignSize(the, exchange, xsID_deadline, 0);
	assignSize(the, exchange, xsID_timeouts, 0);
	assign(the, exchange, xsID_error, findField(uart, xsID_waiting));
	assign(the, exchange, xsID_command, C_NULL);
	assign(the, exchange, xsID_latest, command);
	assign(the, exchange, xsID_awaited, command);
	assign(the, exchange, xsID_onDone, onDone);
	assign(the, exchange, xsID_damage, C_NULL);
	steadyioUartWriteWhole(the, uart, line.data, length + end.length);
	return 1;
}

void steadyio_at_send(txMachine *the)
{
	txSlot *command = pushField(the, mxThis, xsID_command);
	if (isObject(command) && isObject(argument(the, 0)) && mxIsCallable(mxArgv(0)->value.reference) && sendLine(the, mxThis, command, mxArgv(0)))
		mxResult->kind = XS_UNDEFINED_KIND;
	else
		steadyioRunGeneral(the);
}

/* A payload that needs no delay, to a modem that does not echo. */
static int sendPayload(txMachine *the, txSlot *exchange, txSlot *command, txSlot *scanner)
{
	txSlot *uart = pushField(the, exchange, xsID_uart), *terminator = pushProperty(the, command, xsID_terminator);
	int isPlain = isZero(pushProperty(the, command, xsID_promptDelayMs)) && !isTrue(pushProperty(the, command, xsID_endsOnceSent));
	uint32_t start = sizeAt(the, exchange, xsID_dataStart), end = sizeAt(the, exchange, xsID_dataEnd);
	Bytes payload = within(the, bytesAt(the, exchange, xsID_data, READABLE), start, end - start);
	Ring input;
	if (!isPlain || isZero(findField(scanner, xsID_echoLength)))
		return 0;
	/* The scanner would drop the space that ends many prompts. */
	toRing(the, toField(the, uart, xsID_receiveRing, READABLE), &input, READABLE);
	if (input.length == 1 && input.storage.data[input.start] == ' ')
		consume(&input, 1);
	if (!isClear(the, uart, payload.length + 1))
		return 0;
	assignSize(the, exchange, xsID_stage, AWAITS_RESULT);
	assignSize(the, exchange, xsID_sent, end);
	assignSize(the, exchange, xsID_deadline, 0);
	steadyioUartWriteWhole(the, uart, payload.data, payload.length);
	if (!isUnset(terminator))
		steadyioUartWriteWhole(the, uart, within(the, toBytes(the, terminator, READABLE), 0, 1).data, 1);
	return 1;
}

static void finish(txMachine *the, txSlot *exchange, txSlot *scanner, txSlot *error, int32_t code)
{
	assign(the, scanner, xsID_first, findField(scanner, xsID_none));
	assignSize(the, exchange, xsID_stage, IDLE);
	assignSize(the, exchange, xsID_errorCode, (uint32_t)code);
	assign(the, exchange, xsID_awaited, C_NULL);
	if (!isZero(findField(exchange, xsID_pauseMs))) {
		pushMethodOf(the, exchange, xsID_rest);
		mxRunCount(0);
	}
	mxPushUndefined();
	pushField(the, exchange, xsID_onDone);
	mxCall();
	mxPushSlot(error);
	mxPushSlot(scanner);
	mxRunCount(2);
}

/* A standard result that is bare or has one number, for a command without a payload. */
static int fail(txMachine *the, txSlot *exchange, txSlot *scanner, txSlot *error)
{
	uint32_t from = sizeAt(the, scanner, xsID_from);
	Bytes rest = within(the, bytesAt(the, scanner, xsID_buffer, READABLE), from, sizeAt(the, scanner, xsID_to) - from);
	uint32_t at = rest.length && rest.data[0] == ' ';
	setInteger(mxResult, (uint32_t)-1);
	if (rest.length)
		steadyioParseDecimal(the, mxResult, rest.data + at, rest.length - at);
	if (mxResult->kind != XS_INTEGER_KIND)
		return 0;
	finish(the, exchange, scanner, error, mxResult->value.integer);
	return 1;
}

/* Returns 0, leaving the line to script, unless it is one of the usual ones. */
static int takeLine(txMachine *the, txSlot *exchange, txSlot *scanner, int32_t code)
{
	txSlot *command = pushField(the, exchange, xsID_awaited), *rule, *onLine;
	uint32_t stage = sizeAt(the, exchange, xsID_stage), role;

	rule = pushField(the, scanner, code < LIST_SIZE ? xsID_resultRules : code < 2 * LIST_SIZE ? xsID_firstRules : xsID_secondRules);
	fxGetIndex(the, code % LIST_SIZE);
	role = toSize(the, pushProperty(the, rule, xsID_role));
	if (role != UNSOLICITED && !isObject(command))
		return 0;
	if (role == PROMPT)
		return stage == AWAITS_PROMPT && sendPayload(the, exchange, command, scanner);
	if (role == FAILURE)
		return stage == AWAITS_RESULT && code < LIST_SIZE && isUnset(findField(exchange, xsID_data)) &&
			fail(the, exchange, scanner, pushProperty(the, rule, xsID_error));
	if (role > INFORMATION) {
		if (stage != AWAITS_RESULT || (role != SUCCESS && (role != OK || !isTrue(pushProperty(the, command, xsID_endsWithOk)))))
			return 0;
		finish(the, exchange, scanner, pushField(the, exchange, xsID_damage), -1);
		return 1;
	}
	if (bitsAt(the, scanner, xsID_remaining) != (uint32_t)-1 || isTrue(pushProperty(the, rule, xsID_hasText)))
		return 0;
	mxPushUndefined();
	onLine = pushProperty(the, rule, xsID_onLine);
	if (isObject(onLine)) {
		mxCall();
		mxPushSlot(scanner);
		mxRunCount(1);
	}
	return 1;
}

void steadyio_at_deliver(txMachine *the)
{
	txSlot *exchange = pushField(the, mxThis, xsID_exchange), *ring = pushField(the, mxThis, xsID_ring);
	txSlot *input = pushField(the, mxThis, xsID_input), *scanner = pushField(the, input, xsID_scanner);
	int32_t code;

	while ((code = steadyioScanModem(the, scanner, ring)) >= 0 && isUnset(findField(input, xsID_body)) && takeLine(the, exchange, scanner, code)) {
		the->stack = scanner;
		if (!isTrue(findField(mxThis, xsID_listening)))
			return;
	}
	if (code == MORE && sizeAt(the, exchange, xsID_stage) < QUEUED &&
		isSame(findField(ring, xsID_whenEmpty), findField(toField(the, mxThis, xsID_uart, READABLE), xsID_waiting)))
		return;
	pushMethod(the, xsID_read);
	mxPushInteger(code);
	mxRunCount(1);
}
