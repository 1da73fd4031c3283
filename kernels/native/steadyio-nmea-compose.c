/* The methods of an NMEA writer that add fields. kernels/portable/nmea-compose.ts is their twin. */
#include "frames.h"
#include "numbers.h"
#include "utf8.h"

enum { MOST_DECIMALS = 9 };

typedef struct {
	txSlot *filledField, *faultField;
	uint32_t filled;
	Bytes fields;
} Draft;

/* It also makes `this` the result. */
static void toDraft(txMachine *the, Draft *draft)
{
	draft->filledField = toField(the, mxThis, xsID_filled, WRITABLE);
	draft->faultField = toField(the, mxThis, xsID_fault, WRITABLE);
	draft->filled = toSize(the, draft->filledField);
	draft->fields = bytesAt(the, mxThis, xsID_fields, WRITABLE);
	within(the, draft->fields, 0, draft->filled);
	setResult(the, mxThis);
}

static void fail(Draft *draft, int32_t fault)
{
	if (draft->faultField->kind != XS_INTEGER_KIND || !draft->faultField->value.integer)
		setInteger(draft->faultField, (uint32_t)fault);
}

/* Takes on `count` more bytes and returns their place, or NULL if they do not fit. */
static uint8_t *extend(Draft *draft, uint32_t count)
{
	uint8_t *place = draft->fields.data + draft->filled;
	if (count > draft->fields.length - draft->filled) {
		fail(draft, TOO_LONG);
		return C_NULL;
	}
	setInteger(draft->filledField, draft->filled += count);
	return place;
}

static void addByte(Draft *draft, uint8_t byte)
{
	uint8_t *place = extend(draft, 1);
	if (place)
		*place = byte;
}

static void addText(Draft *draft, Text text)
{
	uint8_t *place = extend(draft, text.length);
	uint32_t at;
	if (!place)
		return;
	copyText(place, &text);
	for (at = 0; at < text.length; at++)
		if (place[at] == ',')
			fail(draft, MALFORMED);
}

static uint32_t toCount(txMachine *the, int index, uint32_t usual, uint32_t most, const char *name)
{
	const txSlot *slot = argument(the, index);
	if ((slot->kind != XS_UNDEFINED_KIND && !isSize(slot, &usual)) || usual > most)
		mxRangeError("%s must be an integer from 0 to %d", name, (int)most);
	return usual;
}

/* The first argument. Converting it may run script, so this comes before `toDraft`. */
static double toValue(txMachine *the)
{
	return mxArgc ? fxToNumber(the, mxArgv(0)) : C_NAN;
}

static uint32_t scaleOf(uint32_t decimals)
{
	uint32_t scale = 1;
	while (decimals--)
		scale *= 10;
	return scale;
}

/* As Math.round, from 0 to MAX_EXACT. */
static int64_t rounded(double value)
{
	int64_t whole = (int64_t)value;
	return whole + (value - (double)whole >= 0.5);
}

static void addScaled(Draft *draft, int negative, int64_t scaled, uint32_t decimals, uint32_t width)
{
	uint8_t digits[MAX_NUMBER_LENGTH];
	uint32_t count = steadyioFormatInteger(digits, scaled, decimals + 1, '0'), whole = count - decimals, at;
	addByte(draft, ',');
	if (negative && scaled)
		addByte(draft, '-');
	for (at = whole; at < width; at++)
		addByte(draft, '0');
	for (at = 0; at < count; at++) {
		if (at == whole)
			addByte(draft, '.');
		addByte(draft, digits[at]);
	}
}

static void addNumber(txMachine *the, uint32_t decimals, uint32_t width)
{
	double value = toValue(the), scaled = c_fabs(value) * scaleOf(decimals);
	Draft draft;
	toDraft(the, &draft);
	if (scaled <= (double)MAX_EXACT)
		addScaled(&draft, value < 0, rounded(scaled), decimals, width);
	else
		fail(&draft, MALFORMED);
}

static void addAngle(txMachine *the, int32_t limit, uint8_t positive, uint8_t negative)
{
	uint32_t decimals = toCount(the, 1, 5, MOST_DECIMALS, "decimals"), scale = scaleOf(decimals);
	double value = toValue(the), degrees = c_fabs(value);
	int64_t minutes, whole;
	Draft draft;

	toDraft(the, &draft);
	if (!(degrees <= limit)) {
		fail(&draft, MALFORMED);
		return;
	}
	minutes = rounded(degrees * 60 * scale);
	whole = (int32_t)degrees;
	if (minutes >= (whole + 1) * 60 * scale)
		whole++;
	/* Each whole degree counts 100 in place of its 60 minutes. */
	addScaled(&draft, 0, minutes + whole * 40 * scale, decimals, limit < 100 ? 4 : 5);
	addByte(&draft, ',');
	addByte(&draft, value < 0 ? negative : positive);
}

void steadyio_draft_begin(txMachine *the)
{
	Draft draft;
	toDraft(the, &draft);
	setInteger(draft.filledField, draft.filled = 0);
	setInteger(draft.faultField, 0);
	addText(&draft, toText(the, argument(the, 0)));
}

void steadyio_draft_empty(txMachine *the)
{
	Draft draft;
	toDraft(the, &draft);
	addByte(&draft, ',');
}

void steadyio_draft_text(txMachine *the)
{
	Draft draft;
	toDraft(the, &draft);
	addByte(&draft, ',');
	addText(&draft, toText(the, argument(the, 0)));
}

void steadyio_draft_decimal(txMachine *the)
{
	uint32_t decimals = toCount(the, 1, UINT32_MAX, MOST_DECIMALS, "decimals");
	addNumber(the, decimals, toCount(the, 2, 1, MAX_WIDTH, "width"));
}

void steadyio_draft_integer(txMachine *the)
{
	addNumber(the, 0, toCount(the, 1, 1, MAX_WIDTH, "width"));
}

void steadyio_draft_latitude(txMachine *the)
{
	addAngle(the, 90, 'N', 'S');
}

void steadyio_draft_longitude(txMachine *the)
{
	addAngle(the, 180, 'E', 'W');
}
