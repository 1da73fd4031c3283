/* The fronts of Registers. src/i2c/registers.ts states each contract, and throws for every bad argument. */
#include "binary.h"
#include "i2c.h"

enum { MAX_TIMEOUT = 0x3fffffff };

/* One register of a device that works in place. */
typedef struct {
	txSlot *device;
	uint32_t address, addressLength, autoIncrement, pec, maxBurst;
	int littleEndian;
} Register;

/* A run of bits in a register of `layout.size` bytes. */
typedef struct {
	Layout layout;
	uint32_t shift, width;
	/* Before the shift: all of its bits, and the one that is its sign, or 0. */
	uint32_t all, sign;
} Bits;

static int findRegister(txMachine *the, const txSlot *address, Register *target)
{
	const txSlot *device = findField(mxThis, xsID_inPlace), *littleEndian = findFieldAfter(device, mxThis, xsID_littleEndian), *field;
	if (!device || device->kind != XS_REFERENCE_KIND || !littleEndian || littleEndian->kind != XS_BOOLEAN_KIND ||
		!isSize(field = findFieldAfter(littleEndian, mxThis, xsID_addressLength), &target->addressLength) || target->addressLength - 1 > 1 ||
		!isSize(field = findFieldAfter(field, mxThis, xsID_autoIncrement), &target->autoIncrement) ||
		!isSize(field = findFieldAfter(field, mxThis, xsID_pecLength), &target->pec) || target->pec > 1 ||
		!isSize(findFieldAfter(field, mxThis, xsID_maxBurst), &target->maxBurst) ||
		!isSize(address, &target->address) || target->address >> (8 * target->addressLength))
		return 0;
	target->littleEndian = littleEndian->value.boolean;
	mxPushSlot(device);
	target->device = the->stack;
	return 1;
}

/* SMBus's packet error code is a CRC-8 with the polynomial x^8 + x^2 + x + 1. */
static uint32_t addToPec(uint32_t pec, uint32_t byte)
{
	uint32_t x = pec ^ byte, product = x ^ x << 1 ^ x << 2, high = product >> 8;
	return (product ^ high ^ high << 1 ^ high << 2) & 0xff;
}

static uint32_t addAllToPec(uint32_t pec, const uint8_t *data, uint32_t length)
{
	while (length--)
		pec = addToPec(pec, *data++);
	return pec;
}

/* The byte that starts a write on the wire. That of a read is one more. */
static uint32_t headerOf(txMachine *the, const Register *target)
{
	return toSize(the, findField(target->device, xsID_address)) << 1 & 0xff;
}

static void putAddress(uint8_t *request, const Register *target, uint32_t length)
{
	uint32_t address = length > 1 ? target->address | target->autoIncrement : target->address;
	request[0] = (uint8_t)(address >> 8);
	request[target->addressLength - 1] = (uint8_t)address;
}

typedef enum { REFUSED, FAILED, DONE } Outcome;

/* REFUSED means that nothing was sent. After FAILED, mxResult holds the error. */
static Outcome readBurst(txMachine *the, const Register *target, uint32_t length, const uint8_t **reply)
{
	Transaction transaction;
	uint8_t *request = steadyioBeginTransaction(the, target->device, target->addressLength, length + target->pec, &transaction);
	uint32_t pec = 0;
	if (!request)
		return REFUSED;
	putAddress(request, target, length);
	if (target->pec) {
		uint32_t header = headerOf(the, target);
		pec = addToPec(addAllToPec(addToPec(0, header), request, target->addressLength), header | 1);
	}
	if (!(*reply = steadyioRunTransaction(the, &transaction)))
		return FAILED;
	if (!target->pec || addAllToPec(pec, *reply, length) == (*reply)[length])
		return DONE;
	setResult(the, toField(the, mxThis, xsID_mismatch, READABLE));
	return FAILED;
}

static Outcome writeBurst(txMachine *the, const Register *target, const uint8_t *data, uint32_t length)
{
	Transaction transaction;
	uint32_t end = target->addressLength + length;
	uint8_t *request = steadyioBeginTransaction(the, target->device, end + target->pec, 0, &transaction);
	if (!request)
		return REFUSED;
	c_memmove(request + target->addressLength, data, length);
	putAddress(request, target, length);
	if (target->pec)
		request[end] = (uint8_t)addAllToPec(addToPec(0, headerOf(the, target)), request, end);
	return steadyioRunTransaction(the, &transaction) ? DONE : FAILED;
}

static void finish(txMachine *the, Outcome outcome)
{
	if (outcome == REFUSED)
		steadyioRunGeneral(the);
}

/* For the methods that take no byte order. */
#define NO_ORDER argument(the, mxArgc)

static Layout layoutOf(txMachine *the, const Register *target, NumberType type, uint32_t size, const txSlot *byteOrder)
{
	Layout layout;
	layout.type = type;
	layout.size = size;
	layout.littleEndian = steadyioToLittleEndian(the, byteOrder, target->littleEndian);
	return layout;
}

static void readValue(txMachine *the, NumberType type, uint32_t size, const txSlot *byteOrder)
{
	Register target;
	Outcome outcome = REFUSED;
	if (size - 1 < 4 && findRegister(the, argument(the, 0), &target)) {
		Layout layout = layoutOf(the, &target, type, size, byteOrder);
		const uint8_t *reply;
		if ((outcome = readBurst(the, &target, size, &reply)) == DONE)
			steadyioDecode(mxResult, reply, layout);
	}
	finish(the, outcome);
}

static void writeValue(txMachine *the, NumberType type, uint32_t size)
{
	Register target;
	uint8_t bytes[4];
	if (findRegister(the, argument(the, 0), &target) &&
		steadyioEncode(bytes, argument(the, 1), layoutOf(the, &target, type, size, size > 1 ? argument(the, 2) : NO_ORDER)))
		finish(the, writeBurst(the, &target, bytes, size));
	else
		steadyioRunGeneral(the);
}

void steadyio_register_read_uint8(txMachine *the) { readValue(the, UNSIGNED_TYPE, 1, NO_ORDER); }
void steadyio_register_read_int8(txMachine *the) { readValue(the, SIGNED_TYPE, 1, NO_ORDER); }
void steadyio_register_read_uint16(txMachine *the) { readValue(the, UNSIGNED_TYPE, 2, argument(the, 1)); }
void steadyio_register_read_int16(txMachine *the) { readValue(the, SIGNED_TYPE, 2, argument(the, 1)); }
void steadyio_register_read_uint24(txMachine *the) { readValue(the, UNSIGNED_TYPE, 3, argument(the, 1)); }
void steadyio_register_read_int24(txMachine *the) { readValue(the, SIGNED_TYPE, 3, argument(the, 1)); }
void steadyio_register_read_uint32(txMachine *the) { readValue(the, UNSIGNED_TYPE, 4, argument(the, 1)); }
void steadyio_register_read_int32(txMachine *the) { readValue(the, SIGNED_TYPE, 4, argument(the, 1)); }
void steadyio_register_write_uint8(txMachine *the) { writeValue(the, UNSIGNED_TYPE, 1); }
void steadyio_register_write_int8(txMachine *the) { writeValue(the, SIGNED_TYPE, 1); }
void steadyio_register_write_uint16(txMachine *the) { writeValue(the, UNSIGNED_TYPE, 2); }
void steadyio_register_write_int16(txMachine *the) { writeValue(the, SIGNED_TYPE, 2); }
void steadyio_register_write_uint24(txMachine *the) { writeValue(the, UNSIGNED_TYPE, 3); }
void steadyio_register_write_int24(txMachine *the) { writeValue(the, SIGNED_TYPE, 3); }
void steadyio_register_write_uint32(txMachine *the) { writeValue(the, UNSIGNED_TYPE, 4); }
void steadyio_register_write_int32(txMachine *the) { writeValue(the, SIGNED_TYPE, 4); }

void steadyio_register_read_value(txMachine *the)
{
	readValue(the, UNSIGNED_TYPE, toSize(the, argument(the, 1)), argument(the, 2));
}

static int findBurst(txMachine *the, uint32_t length, Register *target)
{
	return findRegister(the, mxArgv(0), target) && length <= target->maxBurst;
}

void steadyio_register_read_bytes(txMachine *the)
{
	uint32_t length = toOptionalRangeAt(the, 1, WRITABLE).length;
	Register target;
	const uint8_t *reply;
	Outcome outcome = length && findBurst(the, length, &target) ? readBurst(the, &target, length, &reply) : REFUSED;
	if (outcome == DONE)
		c_memmove(within(the, toOptionalRangeAt(the, 1, WRITABLE), 0, length).data, reply, length);
	finish(the, outcome);
}

void steadyio_register_write_bytes(txMachine *the)
{
	Bytes source = toOptionalRangeAt(the, 1, READABLE);
	Register target;
	finish(the, findBurst(the, source.length, &target) ? writeBurst(the, &target, source.data, source.length) : REFUSED);
}

static Outcome readWord(txMachine *the, const Register *target, Layout layout, uint32_t *word)
{
	const uint8_t *reply;
	Outcome outcome = readBurst(the, target, layout.size, &reply);
	uint32_t at;
	for (*word = at = 0; outcome == DONE && at < layout.size; at++)
		*word = *word << 8 | reply[layout.littleEndian ? layout.size - 1 - at : at];
	return outcome;
}

static Outcome modify(txMachine *the, const Register *target, Layout layout, uint32_t keptBits, uint32_t bits)
{
	uint8_t bytes[4];
	uint32_t word = 0, at;
	Outcome outcome = keptBits ? readWord(the, target, layout, &word) : DONE;
	if (outcome != DONE)
		return outcome;
	word = (word & keptBits) | bits;
	for (at = 0; at < layout.size; at++, word >>= 8)
		bytes[layout.littleEndian ? at : layout.size - 1 - at] = (uint8_t)word;
	return writeBurst(the, target, bytes, layout.size);
}

static int isWidth(const txSlot *slot, uint32_t *width)
{
	return isSize(slot, width) && *width % 8 == 0 && *width - 8 <= 24;
}

/* A mask of 32 bits may be written as a negative number. */
static int isMask(const txSlot *slot, uint32_t width, uint32_t *mask)
{
	int64_t whole;
	if (!slot || !isWhole(slot, &whole) || whole < (width == 32 ? INT32_MIN : 0) || whole > UINT32_MAX >> (32 - width))
		return 0;
	*mask = (uint32_t)whole;
	return 1;
}

/* The arguments (register, mask, bits), and a width at `widthAt`. */
static int findMasked(txMachine *the, int widthAt, Register *target, Layout *layout, uint32_t *mask, uint32_t *bits)
{
	uint32_t width = 8;
	if ((argument(the, widthAt)->kind != XS_UNDEFINED_KIND && !isWidth(mxArgv(widthAt), &width)) || !isMask(argument(the, 1), width, mask) ||
		!isMask(argument(the, 2), width, bits) || (*bits & ~*mask) || !findRegister(the, mxArgv(0), target))
		return 0;
	*layout = layoutOf(the, target, UNSIGNED_TYPE, width / 8, NO_ORDER);
	return 1;
}

void steadyio_register_update_bits(txMachine *the)
{
	Register target;
	Layout layout;
	uint32_t mask, bits;
	finish(the, findMasked(the, 3, &target, &layout, &mask, &bits) ? modify(the, &target, layout, ~mask, bits) : REFUSED);
}

static void pushWhole(txMachine *the, uint32_t value)
{
	mxPushUndefined();
	setUnsigned(the->stack, value);
}

/* Makes the first read of a wait, whose clock and timeout are the arguments from `clockAt`. Script makes the others. */
static Outcome waitFor(txMachine *the, const Register *target, Layout layout, uint32_t mask, uint32_t bits, int clockAt)
{
	uint32_t word;
	Outcome outcome;
	if (!isSize(argument(the, clockAt + 1), &word) || word > MAX_TIMEOUT)
		return REFUSED;
	if ((outcome = readWord(the, target, layout, &word)) != DONE || (word & mask) == bits)
		return outcome;
	pushMethod(the, xsID_keepWaiting);
	pushWhole(the, target->address);
	pushWhole(the, layout.size);
	mxPushBoolean(layout.littleEndian);
	pushWhole(the, mask);
	pushWhole(the, bits);
	mxPushSlot(mxArgv(clockAt));
	mxPushSlot(mxArgv(clockAt + 1));
	mxRunCount(7);
	mxPullSlot(mxResult);
	return DONE;
}

void steadyio_register_wait_for_bits(txMachine *the)
{
	Register target;
	Layout layout;
	uint32_t mask, bits;
	finish(the, findMasked(the, 5, &target, &layout, &mask, &bits) ? waitFor(the, &target, layout, mask, bits, 3) : REFUSED);
}

/* Returns the FieldLayout of the first argument, or NULL if there is none or it has the access `refused`. */
static const txSlot *findBits(txMachine *the, const char *refused, Register *target, Bits *bits)
{
	const txSlot *layout = findField(argument(the, 0), xsID_layout), *field, *byteOrder;
	uint32_t width;
	if (!layout || !(field = findField(layout, xsID_access)) || !isString(field) || isText(field, refused) ||
		!findRegister(the, field = findFieldAfter(field, layout, xsID_address), target) ||
		!isWidth(field = findFieldAfter(field, layout, xsID_registerWidth), &width) ||
		!(byteOrder = findFieldAfter(field, layout, xsID_byteOrder)) ||
		!isSize(field = findFieldAfter(byteOrder, layout, xsID_shift), &bits->shift) ||
		!isSize(field = findFieldAfter(field, layout, xsID_width), &bits->width) || !bits->width || bits->shift + bits->width > width ||
		!(field = findFieldAfter(field, layout, xsID_min)) || !isNumber(field))
		return C_NULL;
	bits->layout = layoutOf(the, target, UNSIGNED_TYPE, width / 8, byteOrder);
	bits->all = UINT32_MAX >> (32 - bits->width);
	bits->sign = isSize(field, &width) ? 0 : bits->all / 2 + 1;
	return layout;
}

/* Moves the second argument to the field's place in the register, if it fits. */
static int isValue(txMachine *the, const Bits *bits, uint32_t *placed)
{
	int64_t value;
	if (!isWhole(argument(the, 1), &value) || (uint64_t)(value + bits->sign) > bits->all)
		return 0;
	*placed = ((uint32_t)value & bits->all) << bits->shift;
	return 1;
}

void steadyio_register_get(txMachine *the)
{
	Register target;
	Bits bits;
	uint32_t word;
	Outcome outcome = findBits(the, "write", &target, &bits) ? readWord(the, &target, bits.layout, &word) : REFUSED;
	if (outcome == DONE)
		setWhole(mxResult, (int64_t)((word >> bits.shift & bits.all) ^ bits.sign) - bits.sign);
	finish(the, outcome);
}

void steadyio_register_set(txMachine *the)
{
	Register target;
	Bits bits;
	const txSlot *layout = findBits(the, "read", &target, &bits);
	uint32_t placed, keptBits;
	int isValid = layout && isValue(the, &bits, &placed) && isMask(findField(layout, xsID_keptBits), 32, &keptBits);
	finish(the, isValid ? modify(the, &target, bits.layout, keptBits, placed) : REFUSED);
}

void steadyio_register_wait_for(txMachine *the)
{
	Register target;
	Bits bits;
	uint32_t placed;
	int isValid = findBits(the, "write", &target, &bits) && isValue(the, &bits, &placed);
	finish(the, isValid ? waitFor(the, &target, bits.layout, bits.all << bits.shift, placed, 2) : REFUSED);
}
