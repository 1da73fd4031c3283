/* The field accessors of an NMEA reader. kernels/portable/nmea-fields.ts is their twin. */
#include "frames.h"
#include "numbers.h"
#include "utf8.h"

enum { INDEX_SHIFT = 4, OFFSET_SHIFT = 16, INDEX_MASK = 0xfff, LARGEST_OFFSET = 0x3fff, MS_PER_DAY = 86400000 };

typedef struct {
	const uint8_t *data;
	uint32_t length;
	/* -1 if the sentence has fewer fields. */
	int32_t offset;
} Field;

static Field fieldAt(txMachine *the, uint32_t index)
{
	txSlot *phaseField = toField(the, mxThis, xsID_phase, WRITABLE);
	uint32_t phase = toSize(the, phaseField), found = (phase >> INDEX_SHIFT) & INDEX_MASK, at = phase >> OFFSET_SHIFT, end;
	Field field = {C_NULL, 0, -1};
	Bytes sentence;

	if ((phase & STEP) != READY)
		return field;
	sentence = within(the, bytesAt(the, mxThis, xsID_frame, READABLE), 0, sizeAt(the, mxThis, xsID_filled));
	if (found > index || at > sentence.length)
		found = at = 0;
	while (found < index && at < sentence.length)
		found += sentence.data[at++] == ',';
	if (found < index)
		return field;
	if (index <= INDEX_MASK && at <= LARGEST_OFFSET)
		setInteger(phaseField, (phase & (STEP | ENCAPSULATED)) | (index << INDEX_SHIFT) | (at << OFFSET_SHIFT));
	for (end = at; end < sentence.length && sentence.data[end] != ',';)
		end++;
	field.data = sentence.data + at;
	field.length = end - at;
	field.offset = (int32_t)at;
	return field;
}

static uint32_t toIndex(txMachine *the)
{
	uint32_t index = 0;
	if (!isSize(argument(the, 0), &index))
		mxRangeError("index must be an integer from 0 up");
	return index;
}

/* Gives the error for a field that has no value of the kind asked for. Returns 0. */
static int refuse(txMachine *the, Field field)
{
	setResult(the, toField(the, mxThis, field.length ? xsID_badField : xsID_emptyField, READABLE));
	return 0;
}

/* Gives the field's number and returns 1, or refuses it. */
static int giveDecimal(txMachine *the, Field field)
{
	if (!field.length)
		return refuse(the, field);
	steadyioParseDecimal(the, mxResult, field.data, field.length);
	return mxResult->kind == XS_INTEGER_KIND || c_fabs(mxResult->value.number) < 1e15 || refuse(the, field);
}

static int32_t digitsAt(const uint8_t *data, uint32_t count)
{
	int32_t value = 0;
	for (; count; count--, data++) {
		if (*data < '0' || *data > '9')
			return -1;
		value = value * 10 + (*data - '0');
	}
	return value;
}

static int32_t digitsOf(Field field, uint32_t least, uint32_t most)
{
	return field.length < least || field.length > most ? -1 : digitsAt(field.data, field.length);
}

static int32_t daysBefore(int32_t year, int32_t month)
{
	int32_t years = month > 2 ? year : year - 1;
	return 365 * years + years / 4 - years / 100 + years / 400 + (153 * (month > 2 ? month - 3 : month + 9) + 2) / 5 - 719468;
}

void steadyio_nmea_is_type(txMachine *the)
{
	Text type = toText(the, argument(the, 0));
	Field address = fieldAt(the, 0);
	uint32_t talker = type.length == 3 && address.length == 5 && address.data[0] != 'P' ? 2 : 0;
	int isAsLong = type.isPlain && type.length + talker == address.length;
	fxBoolean(the, mxResult, isAsLong && (!type.length || !c_memcmp(address.data + talker, type.data, type.length)));
}

void steadyio_nmea_field_offset(txMachine *the)
{
	setInteger(mxResult, (uint32_t)fieldAt(the, toIndex(the)).offset);
}

void steadyio_nmea_field_length(txMachine *the)
{
	setInteger(mxResult, fieldAt(the, toIndex(the)).length);
}

void steadyio_nmea_character(txMachine *the)
{
	Field field = fieldAt(the, toIndex(the));
	if (field.length == 1)
		setInteger(mxResult, field.data[0]);
	else
		refuse(the, field);
}

void steadyio_nmea_decimal(txMachine *the)
{
	giveDecimal(the, fieldAt(the, toIndex(the)));
}

void steadyio_nmea_integer(txMachine *the)
{
	Field field = fieldAt(the, toIndex(the));
	int64_t whole;
	if (giveDecimal(the, field) && !isWhole(mxResult, &whole))
		refuse(the, field);
}

void steadyio_nmea_hex(txMachine *the)
{
	Field field = fieldAt(the, toIndex(the));
	if (field.length)
		steadyioParseHex(mxResult, field.data, field.length);
	if (!field.length || (mxResult->kind != XS_INTEGER_KIND && c_isnan(mxResult->value.number)))
		refuse(the, field);
}

void steadyio_nmea_coordinate(txMachine *the)
{
	uint32_t index = toIndex(the);
	Field field = fieldAt(the, index), side;
	double value, minutes, degrees;
	int32_t whole, limit;
	uint8_t letter;

	if (!giveDecimal(the, field))
		return;
	value = numberOf(mxResult);
	side = fieldAt(the, index + 1);
	letter = side.length == 1 ? side.data[0] : 0;
	limit = letter == 'N' || letter == 'S' ? 90 : letter == 'E' || letter == 'W' ? 180 : 0;
	if (!limit || !(value >= 0 && value < 18100)) {
		refuse(the, side);
		return;
	}
	/* This is exact, as fmod is, and far cheaper on a chip. */
	whole = (int32_t)value / 100;
	minutes = value - whole * 100;
	degrees = whole + minutes / 60;
	if (minutes > 60 || degrees > limit)
		refuse(the, field);
	else
		setNumber(mxResult, letter > 'N' ? 0 - degrees : degrees);
}

/* Negative for a field of another form. */
static int32_t timeOf(Field field)
{
	static const uint8_t worths[] = {100, 10, 1};
	int32_t hours, minutes, seconds, ms;
	uint32_t at;
	if (field.length < 6 || (field.length > 6 && field.data[6] != '.'))
		return -1;
	hours = digitsAt(field.data, 2);
	minutes = digitsAt(field.data + 2, 2);
	seconds = digitsAt(field.data + 4, 2);
	if ((hours | minutes | seconds) < 0 || hours > 23 || minutes > 59 || seconds > 60)
		return -1;
	ms = ((hours * 60 + minutes) * 60 + seconds) * 1000;
	for (at = 7; at < field.length; at++) {
		int32_t digit = digitsAt(field.data + at, 1);
		if (digit < 0)
			return -1;
		ms += at < 10 ? digit * worths[at - 7] : 0;
	}
	return ms;
}

void steadyio_nmea_time(txMachine *the)
{
	Field field = fieldAt(the, toIndex(the));
	int32_t ms = timeOf(field);
	if (ms < 0)
		refuse(the, field);
	else
		setInteger(mxResult, (uint32_t)ms);
}

void steadyio_nmea_date(txMachine *the)
{
	uint32_t index = toIndex(the);
	Field field = fieldAt(the, index);
	int isJoined = field.length == 6;
	int32_t day = isJoined ? digitsAt(field.data, 2) : digitsOf(field, 1, 2);
	int32_t month = isJoined ? digitsAt(field.data + 2, 2) : digitsOf(fieldAt(the, index + 1), 1, 2);
	int32_t year = isJoined ? digitsAt(field.data + 4, 2) : digitsOf(fieldAt(the, index + 2), 4, 4), days;

	if (isJoined && year >= 0)
		year += year < 80 ? 2000 : 1900;
	if (day < 1 || month < 1 || month > 12 || year < 1 || (days = daysBefore(year, month) + day - 1) >= daysBefore(year, month + 1))
		refuse(the, field);
	else
		setNumber(mxResult, (double)days * MS_PER_DAY);
}
