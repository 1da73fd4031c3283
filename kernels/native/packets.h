/* A PacketShape, which kernels/portable/packets.ts explains, for the scanner and the encoder. */
#ifndef STEADYIO_PACKETS_H
#define STEADYIO_PACKETS_H

#include "frames.h"

typedef struct {
	uint32_t offset, width;
	int littleEndian;
} PacketField;

static inline uint32_t readBits(Bytes bytes, int littleEndian)
{
	uint32_t value = 0, i;
	for (i = 0; i < bytes.length; i++)
		value = (value << 8) | bytes.data[littleEndian ? bytes.length - 1 - i : i];
	return value;
}

PacketField steadyioPacketField(txMachine *the, Fields *shape, txID id);
/* Negative if the header states no length. */
int64_t steadyioStatedLength(txMachine *the, Fields *shape, Bytes header);
/* The checksum that belongs at `end`, for the packet at `start` in `owner[storage]`. It may run script. */
uint32_t steadyioChecksumOf(txMachine *the, Fields *shape, PacketField field, const txSlot *owner, txID storage, uint32_t start,
	uint32_t end);

#endif
