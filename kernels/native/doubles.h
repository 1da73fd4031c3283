/* A double, taken apart with no floating point. */
#ifndef STEADYIO_DOUBLES_H
#define STEADYIO_DOUBLES_H

#include "arguments.h"

enum { FRACTION_BITS = 52, ALL_ONES = 0x7ff };

/* A finite magnitude is `digits` over 2 to the power of `shift`. */
typedef struct {
	uint64_t digits;
	int shift, negative, finite;
} Parts;

static inline Parts partsOf(double value)
{
	uint64_t bits;
	Parts parts;
	int exponent;
	c_memcpy(&bits, &value, sizeof(bits));
	exponent = (int)(bits >> FRACTION_BITS) & ALL_ONES;
	parts.negative = (int)(bits >> 63);
	parts.finite = exponent != ALL_ONES;
	parts.shift = 1023 + FRACTION_BITS - exponent;
	parts.digits = bits & (MAX_EXACT >> 1);
	if (exponent && parts.finite)
		parts.digits |= (uint64_t)1 << FRACTION_BITS;
	return parts;
}

#endif
