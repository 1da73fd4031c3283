/* Numbers to and from text. kernels/portable/parse.ts and format.ts state each contract. */
#include "doubles.h"
#include "numbers.h"

enum { MAX_TEXT = 255, MAX_EXACT_POWER = 22 };

int steadyioScanDecimal(const uint8_t *data, uint32_t length, Decimal *decimal)
{
	const uint8_t *end = data + length, *point = C_NULL;
	uint64_t digits = 0;
	if (!length || length > MAX_TEXT)
		return 0;
	decimal->negative = *data == '-';
	if (*data == '-' || *data == '+')
		data++, length--;
	for (; data < end; data++) {
		uint32_t digit = (uint32_t)*data - '0';
		if (digit > 9) {
			if (*data != '.' || point)
				return 0;
			point = data;
		}
		else if (digits < UINT32_MAX / 10)
			digits = (uint32_t)digits * 10 + digit;
		else if (digits <= MAX_EXACT)
			digits = digits * 10 + digit;
	}
	decimal->digits = digits;
	decimal->decimals = point ? (uint32_t)(end - point - 1) : 0;
	return length > (point ? 1u : 0u);
}

static const double powersOfTen[MAX_EXACT_POWER + 1] = {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* A product that the compiler cannot fuse with a sum, and so is rounded. */
static double rounded(double a, double b)
{
	volatile double product = a * b;
	return product;
}

static double upperHalf(double value)
{
	double spread = rounded(value, 134217729);
	return spread - (spread - value);
}

static double productError(double a, double b)
{
	double aHigh = upperHalf(a), bHigh = upperHalf(b);
	return aHigh * bHigh - rounded(a, b) + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/* Takes the portable kernel's steps. The engine's own conversion would round some ties the wrong way. */
static double parseLong(const uint8_t *data, uint32_t length, uint32_t decimals)
{
	double high = 0, low = 0, next, rest;
	uint32_t step;
	for (; length--; data++)
		if (*data >= '0') {
			next = rounded(high, 10);
			rest = productError(high, 10) + rounded(low, 10) + (*data - '0');
			high = next + rest;
			low = rest - (high - next);
		}
	for (; (step = smaller(decimals, MAX_EXACT_POWER)); decimals -= step) {
		double divisor = powersOfTen[step];
		next = high / divisor;
		rest = (high - rounded(next, divisor) - productError(next, divisor) + low) / divisor;
		high = next + rest;
		low = rest - (high - next);
	}
	return high;
}

void steadyioParseDecimal(txMachine *the, txSlot *result, const uint8_t *data, uint32_t length)
{
	Decimal decimal;
	(void)the;
	if (!steadyioScanDecimal(data, length, &decimal))
		setNumber(result, C_NAN);
	else if (decimal.digits > MAX_EXACT || (decimal.digits && decimal.decimals > MAX_EXACT_POWER))
		setNumber(result, parseLong(data, length, decimal.decimals) * (decimal.negative ? -1 : 1));
	else {
		setWhole(result, decimal.negative ? -(int64_t)decimal.digits : (int64_t)decimal.digits);
		/* One division of two exact numbers rounds correctly. */
		if (decimal.digits && decimal.decimals)
			setNumber(result, numberOf(result) / powersOfTen[decimal.decimals]);
	}
}

void steadyioParseHex(txSlot *result, const uint8_t *data, uint32_t length)
{
	uint64_t value = 0;
	uint32_t at;
	for (at = 0; at < length && value <= MAX_EXACT; at++) {
		uint32_t digit = (uint32_t)data[at] - '0', letter = (uint32_t)(data[at] | 0x20) - 'a';
		if (digit > 9 && letter > 5)
			break;
		value = value << 4 | (digit > 9 ? letter + 10 : digit);
	}
	if (length && at == length && value <= MAX_EXACT)
		setWhole(result, (int64_t)value);
	else
		setNumber(result, C_NAN);
}

void steadyio_parse_decimal(txMachine *the)
{
	Bytes range = toRange(the, 0, 1, 2, READABLE);
	steadyioParseDecimal(the, mxResult, range.data, range.length);
}

void steadyio_parse_hex(txMachine *the)
{
	Bytes range = toRange(the, 0, 1, 2, READABLE);
	steadyioParseHex(mxResult, range.data, range.length);
}

/* Takes the last decimal digit off a value of up to 56 bits, by long division in two steps. */
static uint32_t takeDigit(uint64_t *value)
{
	uint32_t high = (uint32_t)(*value >> 28), low = (uint32_t)*value & 0xfffffff;
	if (high) {
		low |= high % 10 << 28;
		high /= 10;
	}
	*value = (uint64_t)high << 28 | low / 10;
	return low % 10;
}

/* The sign and digits, padded to `width` bytes. Zeros go after the sign, and spaces before it. */
static uint32_t formatWhole(uint8_t *out, int negative, uint64_t magnitude, uint32_t width, uint8_t pad)
{
	uint8_t reversed[20], *at = out;
	uint32_t count = 0;
	do
		reversed[count++] = (uint8_t)('0' + takeDigit(&magnitude));
	while (magnitude);
	if (negative && pad == ' ')
		reversed[count++] = '-';
	else if (negative)
		*at++ = '-';
	while ((uint32_t)(at - out) + count < width)
		*at++ = pad;
	while (count)
		*at++ = reversed[--count];
	return (uint32_t)(at - out);
}

uint32_t steadyioFormatInteger(uint8_t *out, int64_t value, uint32_t width, uint8_t pad)
{
	return formatWhole(out, value < 0, (uint64_t)(value < 0 ? -value : value), width, pad);
}

uint32_t steadyioFormatHex(uint8_t *out, uint64_t value, uint32_t width, int upperCase)
{
	uint32_t length = 1, at;
	uint64_t rest;
	for (rest = value >> 4; rest; rest >>= 4)
		length++;
	if (length < width)
		length = width;
	for (at = length; at--; value >>= 4)
		out[at] = hexDigit((uint32_t)value & 15, upperCase);
	return length;
}

/* A fraction is held in limbs of 28 bits, so that ten times one fits in 32. Four reach far below the 15th decimal. */
enum { LIMBS = 4, LIMB_BITS = 28, LIMB_MASK = 0xfffffff };

/* Writes the fraction's first digits, and returns whether what is left is a half or more. */
static int formatFraction(uint8_t *out, const Parts *parts, uint32_t decimals)
{
	uint32_t limbs[LIMBS], at, carry;
	int i;
	for (i = 0; i < LIMBS; i++) {
		int shift = parts->shift - LIMB_BITS * (i + 1);
		uint64_t bits = shift >= 64 || shift <= -LIMB_BITS ? 0 : shift >= 0 ? parts->digits >> shift : parts->digits << -shift;
		limbs[i] = (uint32_t)bits & LIMB_MASK;
	}
	for (at = 0; at < decimals; at++) {
		for (carry = 0, i = LIMBS; i--; carry >>= LIMB_BITS) {
			carry += limbs[i] * 10;
			limbs[i] = carry & LIMB_MASK;
		}
		out[at] = (uint8_t)('0' + carry);
	}
	return (int)(limbs[0] >> (LIMB_BITS - 1));
}

static uint32_t formatName(uint8_t *out, const char *name)
{
	uint32_t length = (uint32_t)c_strlen(name);
	c_memcpy(out, name, length);
	return length;
}

uint32_t steadyioFormatFixed(uint8_t *out, double value, uint32_t decimals, uint32_t wholeDigits)
{
	Parts parts = partsOf(value);
	uint8_t fraction[MAX_DECIMALS];
	uint64_t whole;
	uint32_t at, length;
	int carry, isZero = 1;

	if (!parts.finite)
		return formatName(out, parts.digits ? "NaN" : parts.negative ? "-Infinity" : "Infinity");
	if (parts.shift < 0)
		return 0;
	carry = formatFraction(fraction, &parts, decimals);
	for (at = decimals; at--;) {
		if (carry && (carry = ++fraction[at] > '9'))
			fraction[at] = '0';
		isZero &= fraction[at] == '0';
	}
	whole = (parts.shift <= FRACTION_BITS ? parts.digits >> parts.shift : 0) + (uint32_t)carry;
	parts.negative &= whole || !isZero;
	length = formatWhole(out, parts.negative, whole, wholeDigits + (uint32_t)parts.negative, '0');
	if (decimals)
		out[length++] = '.';
	c_memcpy(out + length, fraction, decimals);
	return length + decimals;
}
