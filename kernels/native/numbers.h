/* Numbers to and from text. Chips are slow at floating point and at 64-bit division, so these use neither where they can. */
#ifndef STEADYIO_NUMBERS_H
#define STEADYIO_NUMBERS_H

#include "arguments.h"

/* The most that a function here writes, and the limits on its arguments that ensure it. */
enum { MAX_NUMBER_LENGTH = 255, MAX_WIDTH = 255, MAX_WHOLE_DIGITS = 200, MAX_DECIMALS = 15 };

/* The value is `digits` over 10 to the power of `decimals`. With more than 53 bits, `digits` says only that. */
typedef struct {
	uint64_t digits;
	uint32_t decimals;
	int negative;
} Decimal;

/* Returns 0 unless the bytes are what parseDecimal takes. */
int steadyioScanDecimal(const uint8_t *data, uint32_t length, Decimal *decimal);
/* These set `result` to a number or NaN. */
void steadyioParseDecimal(txMachine *the, txSlot *result, const uint8_t *data, uint32_t length);
void steadyioParseHex(txSlot *result, const uint8_t *data, uint32_t length);

/* These return the length, and do what putInteger, putHex and putFixed do. A value that is too large gives 0. */
uint32_t steadyioFormatInteger(uint8_t *out, int64_t value, uint32_t width, uint8_t pad);
uint32_t steadyioFormatHex(uint8_t *out, uint64_t value, uint32_t width, int upperCase);
uint32_t steadyioFormatFixed(uint8_t *out, double value, uint32_t decimals, uint32_t wholeDigits);

static inline uint8_t hexDigit(uint32_t digit, int upperCase)
{
	return (uint8_t)(digit + (digit < 10 ? '0' : upperCase ? 'A' - 10 : 'a' - 10));
}

#endif
