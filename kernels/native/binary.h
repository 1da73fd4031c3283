/* Integers and floats as bytes. kernels/portable/binary.ts states each contract. */
#ifndef STEADYIO_BINARY_H
#define STEADYIO_BINARY_H

#include "arguments.h"

typedef enum { UNSIGNED_TYPE, SIGNED_TYPE, FLOAT_TYPE } NumberType;

typedef struct {
	NumberType type;
	uint32_t size;
	int littleEndian;
} Layout;

/* Whether a byte order is the little one. Throws if it is neither. Left out, it is `otherwise`. */
int steadyioToLittleEndian(txMachine *the, const txSlot *byteOrder, int otherwise);
/* Sets `result` to the number, or to NaN for an integer of more than 53 bits. */
void steadyioDecode(txSlot *result, const uint8_t *data, Layout layout);
/* Returns 0, and writes nothing, unless the slot holds a number that fits. */
int steadyioEncode(uint8_t *data, const txSlot *value, Layout layout);

#endif
