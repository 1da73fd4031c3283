/* A packet's length and checksum, and its encoder. */
#include "packets.h"

enum { ENTRY_SIZE = 8 };

PacketField steadyioPacketField(txMachine *the, Fields *shape, txID id)
{
	Fields fields = fieldsOf(nextField(the, shape, id, READABLE));
	PacketField field;
	field.offset = nextSize(the, &fields, xsID_offset);
	field.width = nextSize(the, &fields, xsID_width);
	field.littleEndian = isTrue(nextField(the, &fields, xsID_littleEndian, READABLE));
	if (field.width > 4)
		throwBadRange(the);
	return field;
}

int64_t steadyioStatedLength(txMachine *the, Fields *shape, Bytes header)
{
	PacketField field = steadyioPacketField(the, shape, xsID_lengthField);
	uint32_t bits = readBits(within(the, header, field.offset, field.width), field.littleEndian), at;
	int32_t adjust;
	Bytes lengths;
	bits &= toBits(the, nextField(the, shape, xsID_mask, READABLE));
	bits >>= nextSize(the, shape, xsID_lowestBit) & 31;
	adjust = (int32_t)toBits(the, nextField(the, shape, xsID_adjust, READABLE));
	lengths = nextBytes(the, shape, xsID_lengths, READABLE);
	if (!lengths.length)
		return (int64_t)bits + adjust;
	for (at = 0; at < lengths.length; at += ENTRY_SIZE)
		if (readBits(within(the, lengths, at, 4), 0) == bits)
			return (int32_t)readBits(within(the, lengths, at + 4, 4), 0);
	return -1;
}

uint32_t steadyioChecksumOf(txMachine *the, Fields *shape, PacketField field, const txSlot *owner, txID storage, uint32_t start,
	uint32_t end)
{
	uint32_t sum;
	if (!field.width)
		return 0;
	pushMethodOf(the, nextField(the, shape, xsID_checker, READABLE), xsID_compute);
	pushField(the, owner, storage);
	mxPushInteger((txInteger)(start + field.offset));
	mxPushInteger((txInteger)(end - start - field.offset));
	mxRunCount(3);
	sum = (uint32_t)popInteger(the);
	return sum & (0xffffffff >> (32 - 8 * field.width));
}

static void writeBits(Bytes bytes, int littleEndian, uint32_t value)
{
	uint32_t i;
	for (i = 0; i < bytes.length; i++)
		bytes.data[littleEndian ? i : bytes.length - 1 - i] = (uint8_t)(value >> (8 * i));
}

static void put(txMachine *the, Bytes target, uint32_t at, Bytes source)
{
	c_memmove(within(the, target, at, source.length).data, source.data, source.length);
}

void steadyio_encode_packet(txMachine *the)
{
	const txSlot *shape = pushField(the, mxThis, xsID_shape);
	Bytes payload = toRange(the, 0, 1, 2, READABLE), encoded = bytesAt(the, mxThis, xsID_encoded, WRITABLE), trailer;
	Bytes header = within(the, encoded, 0, sizeAt(the, shape, xsID_headerLength));
	Fields fields = fieldsOf(shape);
	PacketField field = steadyioPacketField(the, &fields, xsID_lengthField);
	uint32_t end = header.length + payload.length, sum;

	put(the, header, 0, bytesAt(the, mxThis, xsID_header, READABLE));
	put(the, header, 0, bytesAt(the, shape, xsID_sync, READABLE));
	if (!bytesAt(the, shape, xsID_lengths, READABLE).length) {
		Bytes place = within(the, header, field.offset, field.width);
		uint32_t mask = bitsAt(the, shape, xsID_mask);
		uint32_t bits = (payload.length - bitsAt(the, shape, xsID_adjust)) << (bitsAt(the, shape, xsID_lowestBit) & 31);
		writeBits(place, field.littleEndian, (readBits(place, field.littleEndian) & ~mask) | (bits & mask));
	}
	fields = fieldsOf(shape);
	if (steadyioStatedLength(the, &fields, header) != payload.length) {
		setInteger(mxResult, (uint32_t)-1);
		return;
	}
	put(the, encoded, header.length, payload);
	field = steadyioPacketField(the, &fields, xsID_checksumField);
	sum = steadyioChecksumOf(the, &fields, field, mxThis, xsID_encoded, 0, end);

	encoded = bytesAt(the, mxThis, xsID_encoded, WRITABLE);
	trailer = bytesAt(the, shape, xsID_trailer, READABLE);
	writeBits(within(the, encoded, end, field.width), field.littleEndian, sum);
	put(the, encoded, end + field.width, trailer);
	setInteger(mxResult, end + field.width + trailer.length);
}
