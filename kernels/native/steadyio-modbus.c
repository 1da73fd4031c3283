/* Modbus RTU's frames, and the values in them. kernels/portable/modbus.ts states each contract. */
#include "elements.h"

enum { SHORTEST = 4, LONGEST = 256, NO_FRAME = -1 };
enum { LAST_SERVER = 247, ADDRESSES = 0x10000, MOST_REGISTERS_READ = 125, MOST_REGISTERS_WRITTEN = 123 };
enum { READ_HOLDING_REGISTERS = 3, READ_INPUT_REGISTERS = 4, WRITE_REGISTER = 6, WRITE_COILS = 15, WRITE_REGISTERS = 16, READ_WRITE_REGISTERS = 23, EXCEPTION_BIT = 0x80 };

typedef struct {
	Bytes frame;
	txSlot *filled, *needed, *hunting, *asked;
	uint32_t address;
	int ended;
} Bus;

static uint32_t addToCrc(uint32_t crc, uint32_t byte)
{
	uint32_t low = (crc ^ byte) & 0xff, odd = (0x6996u >> ((low ^ (low >> 4)) & 15)) & 1;
	return (crc >> 8) ^ (low << 6) ^ (low << 7) ^ (odd * 0xc001);
}

static uint32_t crcOf(const uint8_t *data, uint32_t length)
{
	uint32_t crc = 0xffff;
	while (length--)
		crc = addToCrc(crc, *data++);
	return crc;
}

static uint32_t claimedLength(const uint8_t *frame, uint32_t held, int isReply)
{
	uint32_t code = frame[1], countAt;
	int writesMany = code == WRITE_COILS || code == WRITE_REGISTERS;
	if (code & EXCEPTION_BIT)
		return isReply ? 5 : 0;
	if (!code || (code > WRITE_REGISTER && !writesMany && code != READ_WRITE_REGISTERS))
		return 0;
	if (isReply)
		return code <= READ_INPUT_REGISTERS || code == READ_WRITE_REGISTERS ? 5u + frame[2] : 8;
	if (code <= WRITE_REGISTER)
		return 8;
	countAt = writesMany ? 6 : 10;
	return countAt + 3 + (held > countAt ? frame[countAt] : 0);
}

static int32_t measureAs(Bus *bus, uint32_t at, int isReply)
{
	uint32_t held = SIZE_OF(bus->filled) - at, length = claimedLength(bus->frame.data + at, held, isReply);
	if (!length || length > LONGEST || (bus->ended && length > held))
		return NO_FRAME;
	if (length <= held)
		return crcOf(bus->frame.data + at, length) ? NO_FRAME : (int32_t)length;
	SIZE_OF(bus->needed) = at + length;
	return 0;
}

static int32_t measureByCrc(const Bus *bus)
{
	uint32_t held = smaller(SIZE_OF(bus->filled), LONGEST), crc = 0xffff, length;
	for (length = 1; length <= held; length++)
		if (!(crc = addToCrc(crc, bus->frame.data[length - 1])) && length >= SHORTEST)
			return (int32_t)length;
	return bus->ended || held == LONGEST ? NO_FRAME : 0;
}

static int32_t measure(Bus *bus, uint32_t at)
{
	const uint8_t *frame = bus->frame.data + at;
	int isOther, isReply;
	int32_t length;
	if (SIZE_OF(bus->filled) - at < SHORTEST)
		return bus->ended ? NO_FRAME : 0;
	isOther = bus->address && frame[0] && frame[0] != bus->address;
	isReply = !bus->address || (isOther && SIZE_OF(bus->asked) == (uint32_t)(frame[0] << 8 | frame[1]));
	length = measureAs(bus, at, isReply);
	if (length == NO_FRAME && isOther)
		length = measureAs(bus, at, !isReply);
	return length == NO_FRAME && !FLAG_OF(bus->hunting) ? measureByCrc(bus) : length;
}

static int32_t confirm(Bus *bus, int32_t length)
{
	int32_t next = measure(bus, (uint32_t)length);
	return next > 0 || (bus->ended && SIZE_OF(bus->filled) - (uint32_t)length < 2) ? length : next;
}

static void drop(Bus *bus, uint32_t count)
{
	SIZE_OF(bus->filled) -= count;
	SIZE_OF(bus->needed) = 0;
	c_memmove(bus->frame.data, bus->frame.data + count, SIZE_OF(bus->filled));
}

static int32_t scanRtu(txMachine *the, const txSlot *state, Ring *ring)
{
	Bus bus;
	txSlot *taken, *others;
	const uint8_t *frame;
	int silent = FLAG_OF(flagField(the, state, xsID_silent));

	bus.frame = bytesAt(the, state, xsID_frame, WRITABLE);
	bus.filled = sizeField(the, state, xsID_filled, bus.frame.length);
	bus.needed = sizeField(the, state, xsID_needed, INT32_MAX);
	taken = sizeField(the, state, xsID_taken, SIZE_OF(bus.filled));
	frame = bus.frame.data;
	if (SIZE_OF(taken))
		drop(&bus, SIZE_OF(taken));
	SIZE_OF(taken) = 0;
	for (;;) {
		uint32_t key;
		int32_t length;
		if (ring->length) {
			uint32_t count = ringTake(ring, within(the, bus.frame, SIZE_OF(bus.filled), bus.frame.length - SIZE_OF(bus.filled)));
			toRing(the, ring->object, ring, READABLE);
			SIZE_OF(bus.filled) += count;
			FLAG_OF(flagField(the, state, xsID_heard)) = 1;
		}
		bus.ended = silent && !ring->length;
		if (!SIZE_OF(bus.filled) || (SIZE_OF(bus.filled) < SIZE_OF(bus.needed) && !bus.ended))
			return MORE;
		bus.hunting = flagField(the, state, xsID_hunting);
		bus.asked = sizeField(the, state, xsID_asked, 0xffff);
		bus.address = sizeAt(the, state, xsID_address);
		length = measure(&bus, 0);
		if (length > 0 && FLAG_OF(bus.hunting))
			length = confirm(&bus, length);
		if (!length)
			return MORE;
		if (length == NO_FRAME) {
			drop(&bus, 1);
			if (FLAG_OF(bus.hunting))
				continue;
			FLAG_OF(bus.hunting) = 1;
			return MALFORMED;
		}
		FLAG_OF(bus.hunting) = 0;
		if (!bus.address || !frame[0] || frame[0] == bus.address) {
			SIZE_OF(bus.asked) = 0;
			SIZE_OF(taken) = (uint32_t)length;
			return length;
		}
		key = (uint32_t)(frame[0] << 8 | frame[1]);
		SIZE_OF(bus.asked) = SIZE_OF(bus.asked) == key ? 0 : key;
		others = sizeField(the, state, xsID_others, INT32_MAX);
		SIZE_OF(others) = (SIZE_OF(others) + 1) & 0x3fffffff;
		drop(&bus, (uint32_t)length);
	}
}

void steadyio_scan_rtu(txMachine *the)
{
	Ring ring;
	int32_t result;
	toRing(the, argument(the, 1), &ring, READABLE);
	result = scanRtu(the, mxArgv(0), &ring);
	setInteger(mxResult, (uint32_t)result);
}

static void seal(txMachine *the, uint8_t *frame, uint32_t length)
{
	uint32_t crc = crcOf(frame, length);
	frame[length] = (uint8_t)crc;
	frame[length + 1] = (uint8_t)(crc >> 8);
	setInteger(mxResult, length + 2);
}

void steadyio_seal_rtu(txMachine *the)
{
	uint32_t length = toSize(the, argument(the, 1));
	seal(the, within(the, toBytes(the, mxArgv(0), WRITABLE), 0, length + 2).data, length);
}

/* The arguments of packValues and unpackValues. Returns whether the values are bits. */
static int toValues(txMachine *the, int packs, Bytes *packed, Bytes *values)
{
	int isBits = isTrue(argument(the, 5));
	uint32_t index = toSize(the, argument(the, 3)), count = toSize(the, argument(the, 4));
	*values = toElements(the, mxArgv(2), isBits ? 1 : 2, packs ? READABLE : WRITABLE);
	if (index > values->length || count > values->length - index)
		mxRangeError("not a range within the values");
	values->data += isBits ? index : 2 * index;
	values->length = count;
	*packed = within(the, toBytes(the, mxArgv(0), packs ? WRITABLE : READABLE), toSize(the, mxArgv(1)), isBits ? (count + 7) >> 3 : 2 * count);
	return isBits;
}

static uint32_t pack(uint8_t *packed, Bytes values, int isBits)
{
	uint32_t i;
	for (i = 0; i < values.length; i++)
		if (isBits)
			packed[i >> 3] = (uint8_t)((i & 7 ? packed[i >> 3] : 0) | (values.data[i] != 0) << (i & 7));
		else {
			uint32_t value = uint16At(values, i);
			packed[2 * i] = (uint8_t)(value >> 8);
			packed[2 * i + 1] = (uint8_t)value;
		}
	return isBits ? (i + 7) >> 3 : 2 * i;
}

void steadyio_pack_values(txMachine *the)
{
	Bytes packed, values;
	int isBits = toValues(the, 1, &packed, &values);
	setInteger(mxResult, pack(packed.data, values, isBits));
}

void steadyio_unpack_values(txMachine *the)
{
	Bytes packed, values;
	int isBits = toValues(the, 0, &packed, &values);
	uint32_t i;
	for (i = 0; i < values.length; i++)
		if (isBits)
			values.data[i] = (packed.data[i >> 3] >> (i & 7)) & 1;
		else
			setUint16At(values, i, (uint32_t)(packed.data[2 * i] << 8 | packed.data[2 * i + 1]));
}

static int isWithin(const txSlot *slot, int32_t min, int32_t max, uint32_t *value)
{
	int64_t whole = 0;
	int isRight = isWhole(slot, &whole) && whole >= min && whole <= max;
	*value = (uint32_t)whole;
	return isRight;
}

void steadyio_compose_request(txMachine *the)
{
	uint32_t code = toSize(the, argument(the, 2)), most = 0xffff, server, address, word;
	uint8_t *frame = within(the, toBytes(the, mxArgv(0), WRITABLE), 0, LONGEST).data;
	int isRead = code <= READ_INPUT_REGISTERS, isSingle = !isRead && code <= WRITE_REGISTER;
	int isBits = code < READ_HOLDING_REGISTERS || code == WRITE_COILS;
	Bytes values = {C_NULL, 0};

	setInteger(mxResult, 0);
	if (!isSingle) {
		if (hasElements(argument(the, 5), isBits ? 1 : 2))
			values = toElements(the, mxArgv(5), isBits ? 1 : 2, isRead ? WRITABLE : READABLE);
		most = smaller((isRead ? MOST_REGISTERS_READ : MOST_REGISTERS_WRITTEN) << (isBits ? 4 : 0), values.length);
	}
	if (!isWithin(mxArgv(1), isRead, LAST_SERVER, &server) || !isWithin(argument(the, 4), isSingle ? -0x8000 : 1, (int32_t)most, &word) ||
		!isWithin(mxArgv(3), 0, ADDRESSES - (isSingle ? 1 : (int32_t)word), &address))
		return;
	frame[0] = (uint8_t)server;
	frame[1] = (uint8_t)code;
	frame[2] = (uint8_t)(address >> 8);
	frame[3] = (uint8_t)address;
	frame[4] = (uint8_t)(word >> 8);
	frame[5] = (uint8_t)word;
	values.length = word;
	seal(the, frame, isRead || isSingle ? 6 : 7u + (frame[6] = (uint8_t)pack(frame + 7, values, isBits)));
}
