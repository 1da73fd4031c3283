/* Text and numbers into a range or a sink. kernels/portable/format.ts and src/io/text state each contract. */
#include "block.h"
#include "numbers.h"
#include "utf8.h"
#include "whole.h"

/* A whole number from 0 to `max`. Left out, it is 0. */
static int isCount(const txSlot *slot, uint32_t max, uint32_t *count)
{
	*count = 0;
	return slot->kind == XS_UNDEFINED_KIND || (isSize(slot, count) && *count <= max);
}

/* Each renders the arguments from `first` on, and returns the length: 0 if they are not what it takes. */

static uint32_t renderInteger(txMachine *the, int first, uint32_t pad, uint8_t *out)
{
	int64_t value;
	uint32_t width;
	if (!isWhole(argument(the, first), &value) || !isCount(argument(the, first + 1), MAX_WIDTH, &width) || (pad != '0' && pad != ' '))
		return 0;
	return steadyioFormatInteger(out, value, width, (uint8_t)pad);
}

static uint32_t renderHex(txMachine *the, int first, uint8_t *out)
{
	const txSlot *upperCase = argument(the, first + 2);
	int64_t value;
	uint32_t width;
	if (!isWhole(argument(the, first), &value) || value < 0 || !isCount(argument(the, first + 1), MAX_WIDTH, &width) ||
		(upperCase->kind != XS_BOOLEAN_KIND && upperCase->kind != XS_UNDEFINED_KIND))
		return 0;
	return steadyioFormatHex(out, (uint64_t)value, width, upperCase->kind == XS_BOOLEAN_KIND && upperCase->value.boolean);
}

static int isFixed(txMachine *the, int first, uint32_t *decimals)
{
	return isNumber(argument(the, first)) && isSize(argument(the, first + 1), decimals) && *decimals <= MAX_DECIMALS;
}

/* From the end, so that the digits may replace the bytes. */
static void renderHexBytes(uint8_t *out, Bytes source)
{
	while (source.length--) {
		uint32_t byte = source.data[source.length];
		out[2 * source.length] = hexDigit(byte >> 4, 0);
		out[2 * source.length + 1] = hexDigit(byte & 15, 0);
	}
}

static void put(txMachine *the, const uint8_t *text, uint32_t length)
{
	Bytes room = toRange(the, 0, 1, 2, WRITABLE);
	if (!length)
		mxRangeError("not a number and format that can be written");
	if (length <= room.length)
		c_memcpy(room.data, text, length);
	setInteger(mxResult, length);
}

void steadyio_put_integer(txMachine *the)
{
	uint8_t text[MAX_NUMBER_LENGTH];
	put(the, text, renderInteger(the, 3, toSize(the, argument(the, 5)), text));
}

void steadyio_put_hex(txMachine *the)
{
	uint8_t text[MAX_NUMBER_LENGTH];
	put(the, text, renderHex(the, 3, text));
}

void steadyio_put_fixed(txMachine *the)
{
	uint8_t text[MAX_NUMBER_LENGTH];
	uint32_t decimals, wholeDigits = toSize(the, argument(the, 5)), length = 0;
	if (isFixed(the, 3, &decimals) && wholeDigits <= MAX_WHOLE_DIGITS &&
		!(length = steadyioFormatFixed(text, numberOf(mxArgv(3)), decimals, wholeDigits))) {
		toRange(the, 0, 1, 2, WRITABLE);
		setWhole(mxResult, -1);
	}
	else
		put(the, text, length);
}

void steadyio_put_hex_bytes(txMachine *the)
{
	Bytes room = toRange(the, 0, 1, 2, WRITABLE), source = toRange(the, 3, 4, 5, READABLE);
	if (source.length <= room.length / 2)
		renderHexBytes(room.data, source);
	setWhole(mxResult, 2 * (int64_t)source.length);
}

static void deliver(txMachine *the, const uint8_t *text, uint32_t length)
{
	txSlot *arguments;
	if (!length)
		steadyioRunGeneral(the);
	else if (!steadyioWriteWhole(the, mxArgv(0), text, length)) {
		mxPushSlot(mxFunction);
		mxGetID(xsID_helper);
		arguments = the->stack;
		mxPushSlot(mxArgv(0));
		mxPushInteger((txInteger)length);
		steadyioRunWithBlock(the, arguments, 3, text, length);
	}
}

void steadyio_write_text(txMachine *the)
{
	uint8_t block[BLOCK_SIZE];
	Text text = toText(the, argument(the, 1));
	if (text.length <= BLOCK_SIZE)
		copyText(block, &text);
	deliver(the, block, text.length <= BLOCK_SIZE ? text.length : 0);
}

void steadyio_write_integer(txMachine *the)
{
	uint8_t text[MAX_NUMBER_LENGTH];
	const txSlot *pad = argument(the, 3);
	uint32_t padByte = pad->kind == XS_UNDEFINED_KIND || isText(pad, "0") ? '0' : isText(pad, " ") ? ' ' : 0;
	deliver(the, text, renderInteger(the, 1, padByte, text));
}

void steadyio_write_hex(txMachine *the)
{
	uint8_t text[MAX_NUMBER_LENGTH];
	deliver(the, text, renderHex(the, 1, text));
}

void steadyio_write_fixed(txMachine *the)
{
	uint8_t text[MAX_NUMBER_LENGTH];
	uint32_t decimals;
	deliver(the, text, isFixed(the, 1, &decimals) ? steadyioFormatFixed(text, numberOf(mxArgv(1)), decimals, 1) : 0);
}

void steadyio_write_hex_bytes(txMachine *the)
{
	uint8_t block[BLOCK_SIZE];
	Bytes source = toOptionalRangeAt(the, 1, READABLE);
	if (source.length <= BLOCK_SIZE / 2)
		renderHexBytes(block, source);
	deliver(the, block, source.length <= BLOCK_SIZE / 2 ? 2 * source.length : 0);
}
