/* Text and numbers into a range or a sink. kernels/portable/format.ts and block.ts state each contract. */
#include "numbers.h"
#include "utf8.h"
#include "whole.h"

enum { BLOCK_SIZE = 256 };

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
	if (!length || !steadyioWriteWhole(the, mxArgv(0), text, length))
		steadyioRunGeneral(the);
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

/*
 * A preloaded module can own no array that is writable, and making one at run time allocates. So the block is a copy
 * of the slots of an array in ROM, over static bytes. Like the original it is marked, which keeps the collector away,
 * and takes no properties. It points at nothing but itself and ROM, so any machine may borrow it.
 */
enum { INSTANCE, DISPATCH, VIEW, VIEW_BUFFER, BUFFER_INSTANCE, BUFFER, BUFFER_INFO, BLOCK_SLOTS };

static txSlot blockSlots[BLOCK_SLOTS];
static uint32_t blockWords[BLOCK_SIZE / 4];
static char blockIsLent;

static void copyInstance(txSlot *copy, const txSlot *original, int slots)
{
	int index;
	for (index = 0; index < slots; index++, original = original->next) {
		copy[index] = *original;
		copy[index].next = index + 1 < slots ? copy + index + 1 : C_NULL;
	}
	copy->ID = XS_NO_ID;
	/* That flag tells XS that the linker laid out the properties. */
	copy->flag = (txFlag)((copy->flag | XS_DONT_PATCH_FLAG) & ~XS_DONT_MARSHALL_FLAG);
}

/* Returns 0 unless the function's `pattern` is a typed array in ROM. */
static int makeBlock(txMachine *the)
{
	const txSlot *pattern = mxBehaviorGetProperty(the, fxToInstance(the, mxFunction), xsID_pattern, 0, XS_OWN);
	if (!pattern || pattern->kind != XS_REFERENCE_KIND)
		return 0;
	pattern = pattern->value.reference;
	if (!(pattern->flag & XS_MARK_FLAG) || !pattern->next || pattern->next->kind != XS_TYPED_ARRAY_KIND)
		return 0;
	copyInstance(blockSlots, pattern, BUFFER_INSTANCE);
	copyInstance(blockSlots + BUFFER_INSTANCE, blockSlots[VIEW_BUFFER].value.reference, BLOCK_SLOTS - BUFFER_INSTANCE);
	blockSlots[VIEW].value.dataView.size = blockSlots[BUFFER_INFO].value.bufferInfo.length = BLOCK_SIZE;
	blockSlots[VIEW_BUFFER].value.reference = blockSlots + BUFFER_INSTANCE;
	blockSlots[BUFFER].value.arrayBuffer.address = (txByte *)blockWords;
	blockSlots[BUFFER].flag &= (txFlag)~XS_DONT_SET_FLAG;
	return 1;
}

void steadyio_borrow_block(txMachine *the)
{
	if (!__atomic_test_and_set(&blockIsLent, __ATOMIC_ACQUIRE)) {
		if (makeBlock(the)) {
			mxResult->kind = XS_REFERENCE_KIND;
			mxResult->value.reference = blockSlots;
			return;
		}
		__atomic_clear(&blockIsLent, __ATOMIC_RELEASE);
	}
	steadyioRunGeneral(the);
}

void steadyio_return_block(txMachine *the)
{
	const txSlot *block = argument(the, 0);
	if (block->kind == XS_REFERENCE_KIND && block->value.reference == blockSlots)
		__atomic_clear(&blockIsLent, __ATOMIC_RELEASE);
	else
		steadyioRunGeneral(the);
}
