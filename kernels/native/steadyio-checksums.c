/* Sums of a range. kernels/portable/checksums.ts states each contract. */
#include "arguments.h"

static uint32_t sumOf(txMachine *the)
{
	Bytes range = toRange(the, 0, 1, 2, READABLE);
	uint32_t sum = 0, at;
	for (at = 0; at < range.length; at++)
		sum += range.data[at];
	return sum;
}

void steadyio_sum_bytes(txMachine *the)
{
	setInteger(mxResult, sumOf(the));
}

void steadyio_negated_sum_bytes(txMachine *the)
{
	setInteger(mxResult, 0 - sumOf(the));
}

void steadyio_inverted_sum_bytes(txMachine *the)
{
	setInteger(mxResult, ~sumOf(the));
}

/* Neither sum reaches twice the modulus, so no division is needed. */
static inline void fletcher(txMachine *the, uint32_t modulus)
{
	Bytes range = toRange(the, 0, 1, 2, READABLE);
	uint32_t low = 0, high = 0, at;
	for (at = 0; at < range.length; at++) {
		low += range.data[at];
		low -= low >= modulus ? modulus : 0;
		high += low;
		high -= high >= modulus ? modulus : 0;
	}
	setInteger(mxResult, low | (high << 8));
}

void steadyio_fletcher256_bytes(txMachine *the)
{
	fletcher(the, 256);
}

void steadyio_fletcher255_bytes(txMachine *the)
{
	fletcher(the, 255);
}
