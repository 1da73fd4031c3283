/* Integers and floats as bytes. kernels/portable/binary.ts states each contract. */
#include "binary.h"
#include "whole.h"

int steadyioToLittleEndian(txMachine *the, const txSlot *byteOrder, int otherwise)
{
	if (byteOrder->kind == XS_UNDEFINED_KIND)
		return otherwise;
	if (isText(byteOrder, "little"))
		return 1;
	if (!isText(byteOrder, "big"))
		mxRangeError("byteOrder must be \"big\" or \"little\"");
	return 0;
}

void steadyioDecode(txSlot *result, const uint8_t *data, Layout layout)
{
	int step = layout.littleEndian ? -1 : 1, at = layout.littleEndian ? (int)layout.size - 1 : 0;
	uint64_t bits = layout.type == SIGNED_TYPE && data[at] > 0x7f ? UINT64_MAX : 0;
	uint32_t left;
	for (left = layout.size; left--; at += step)
		bits = bits << 8 | data[at];
	if (layout.type == FLOAT_TYPE) {
		union { uint32_t bits; float value; } single;
		union { uint64_t bits; double value; } twice;
		single.bits = (uint32_t)bits;
		twice.bits = bits;
		setNumber(result, layout.size == 4 ? (double)single.value : twice.value);
	}
	else if (bits <= MAX_EXACT || (layout.type == SIGNED_TYPE && 0 - bits <= MAX_EXACT))
		setWhole(result, (int64_t)bits);
	else
		setNumber(result, C_NAN);
}

static uint64_t floatBits(double value, uint32_t size)
{
	union { uint32_t bits; float value; } single;
	union { uint64_t bits; double value; } twice;
	twice.value = value;
	/* Processors disagree on the bits of a NaN. */
	if (twice.bits << 1 > (uint64_t)0x7ff << 53)
		return size == 4 ? 0x7fc00000 : (uint64_t)0x7ff8 << 48;
	if (size == 8)
		return twice.bits;
	single.value = (float)value;
	return single.bits;
}

int steadyioEncode(uint8_t *data, const txSlot *value, Layout layout)
{
	uint64_t bits;
	int64_t whole;
	uint32_t at;
	if (layout.type == FLOAT_TYPE) {
		if (!isNumber(value))
			return 0;
		bits = floatBits(numberOf(value), layout.size);
	}
	else {
		int isSigned = layout.type == SIGNED_TYPE;
		if (!isWhole(value, &whole) || (whole < 0 && !isSigned))
			return 0;
		bits = (uint64_t)whole;
		if (layout.size < 8 && (whole < 0 ? ~bits : bits) >> (8 * layout.size - (uint32_t)isSigned))
			return 0;
	}
	for (at = 0; at < layout.size; at++, bits >>= 8)
		data[layout.littleEndian ? at : layout.size - 1 - at] = (uint8_t)bits;
	return 1;
}

/* The size and byte order at `first` and after it. */
static inline Layout toLayout(txMachine *the, NumberType type, int first, int littleEndian)
{
	Layout layout;
	if (!isSize(argument(the, first), &layout.size))
		layout.size = 0;
	if (type == FLOAT_TYPE && layout.size != 4 && layout.size != 8)
		mxRangeError("a float's size must be 4 or 8");
	if (layout.size < 1 || layout.size > 8)
		mxRangeError("size must be an integer from 1 to 8");
	layout.type = type;
	layout.littleEndian = first + 1 < mxArgc ? steadyioToLittleEndian(the, mxArgv(first + 1), littleEndian) : littleEndian;
	return layout;
}

static void get(txMachine *the, NumberType type)
{
	Layout layout = toLayout(the, type, 2, 0);
	steadyioDecode(mxResult, within(the, toBytes(the, mxArgv(0), READABLE), toSize(the, mxArgv(1)), layout.size).data, layout);
}

static void set(txMachine *the, NumberType type)
{
	Layout layout = toLayout(the, type, 3, 0);
	uint32_t offset = toSize(the, mxArgv(1));
	if (!steadyioEncode(within(the, toBytes(the, mxArgv(0), WRITABLE), offset, layout.size).data, mxArgv(2), layout))
		mxRangeError(type == FLOAT_TYPE ? "value must be a number" : "value must be an integer that fits its size and 53 bits");
	setInteger(mxResult, offset + layout.size);
}

void steadyio_get_uint(txMachine *the)
{
	get(the, UNSIGNED_TYPE);
}

void steadyio_get_int(txMachine *the)
{
	get(the, SIGNED_TYPE);
}

void steadyio_get_float(txMachine *the)
{
	get(the, FLOAT_TYPE);
}

void steadyio_set_uint(txMachine *the)
{
	set(the, UNSIGNED_TYPE);
}

void steadyio_set_int(txMachine *the)
{
	set(the, SIGNED_TYPE);
}

void steadyio_set_float(txMachine *the)
{
	set(the, FLOAT_TYPE);
}

/* Returns the stream of a BinaryReader or BinaryWriter, or NULL if script has to deal with it. */
static txSlot *findStream(txMachine *the, txID id, NumberType type, int first, Layout *layout, int *isWindow)
{
	txSlot *stream = findField(mxThis, id), *window = findFieldAfter(stream, mxThis, xsID_isWindow);
	const txSlot *littleEndian = findFieldAfter(window, mxThis, xsID_littleEndian);
	if (!stream || !window || window->kind != XS_BOOLEAN_KIND || !littleEndian || littleEndian->kind != XS_BOOLEAN_KIND)
		return C_NULL;
	*isWindow = window->value.boolean;
	*layout = toLayout(the, type, first, littleEndian->value.boolean);
	return stream;
}

static void readNumber(txMachine *the, NumberType type)
{
	uint8_t bytes[8];
	Layout layout;
	Held window;
	int isWindow;
	txSlot *source = findStream(the, xsID_source, type, 0, &layout, &isWindow);
	/* Script reads an integer that may be too large, because it has the error. */
	if (!source || (type != FLOAT_TYPE && layout.size > 6))
		steadyioRunGeneral(the);
	else if (isWindow && steadyioFindWindow(the, source, xsID_end, &window, READABLE) && layout.size <= window.length) {
		steadyioDecode(mxResult, window.storage.data + window.start, layout);
		consumeHeld(&window, layout.size);
	}
	else if (steadyioReadWhole(the, source, bytes, layout.size))
		steadyioDecode(mxResult, bytes, layout);
	else if (!steadyioMustWait(the, source, layout.size))
		steadyioRunGeneral(the);
}

static void writeNumber(txMachine *the, NumberType type)
{
	uint8_t bytes[8];
	Layout layout;
	Held window;
	int isWindow;
	txSlot *sink = findStream(the, xsID_sink, type, 1, &layout, &isWindow);
	if (sink && isWindow && steadyioFindWindow(the, sink, xsID_limit, &window, WRITABLE) && layout.size <= window.length &&
		steadyioEncode(window.storage.data + window.start, mxArgv(0), layout)) {
		consumeHeld(&window, layout.size);
		setInteger(mxResult, layout.size);
		return;
	}
	if (sink && steadyioEncode(bytes, mxArgv(0), layout)) {
		mxPushSlot(sink);
		if (steadyioWriteWhole(the, the->stack, bytes, layout.size))
			return;
	}
	steadyioRunGeneral(the);
}

void steadyio_read_uint(txMachine *the)
{
	readNumber(the, UNSIGNED_TYPE);
}

void steadyio_read_int(txMachine *the)
{
	readNumber(the, SIGNED_TYPE);
}

void steadyio_read_float(txMachine *the)
{
	readNumber(the, FLOAT_TYPE);
}

void steadyio_write_uint(txMachine *the)
{
	writeNumber(the, UNSIGNED_TYPE);
}

void steadyio_write_int(txMachine *the)
{
	writeNumber(the, SIGNED_TYPE);
}

void steadyio_write_float(txMachine *the)
{
	writeNumber(the, FLOAT_TYPE);
}
