/* The records of the flash stores, and a settings store's entries. kernels/portable states each contract. */
#include "crc.h"

enum { RECORD_HEAD_SIZE = 8, ENTRY_HEAD_SIZE = 4, MAX_WRITE_SIZE = 0xffff };

static uint32_t twoBytes(const uint8_t *data)
{
	return data[0] | (uint32_t)data[1] << 8;
}

static uint32_t writeSizeOf(txMachine *the, const txSlot *format)
{
	uint32_t unit = toSize(the, toField(the, format, xsID_writeSize, READABLE));
	if (!unit || unit > MAX_WRITE_SIZE)
		throwBadRange(the);
	return unit;
}

static uint32_t bodySize(uint32_t unit, uint32_t length)
{
	uint32_t last = RECORD_HEAD_SIZE + length + unit - 1;
	/* Small chips divide slowly. */
	return unit & (unit - 1) ? last - last % unit : last & ~(unit - 1);
}

static uint32_t crcOf(txMachine *the, const txSlot *format, const uint8_t *head, const uint8_t *payload, uint32_t length)
{
	const txSlot *crc = toField(the, format, xsID_crc, READABLE);
	return ~steadyioCrcBytes(the, crc, steadyioCrcBytes(the, crc, 0xffffffff, head, 4), payload, length);
}

static int isSet(const uint8_t *mark, uint32_t size)
{
	uint32_t zeros = 0, bits;
	while (size-- && zeros < 2)
		if ((bits = *mark++ ^ 0xffu))
			zeros += bits & (bits - 1) ? 2 : 1;
	return zeros > 1;
}

void steadyio_stage_record(txMachine *the)
{
	Bytes payload = toRange(the, 1, 2, 3, READABLE);
	Bytes scratch = toBytes(the, toField(the, mxArgv(0), xsID_scratch, READABLE), WRITABLE);
	uint8_t *head = within(the, scratch, 0, RECORD_HEAD_SIZE).data;
	uint32_t size = bodySize(writeSizeOf(the, mxArgv(0)), payload.length), at, crc;

	head[2] = (uint8_t)~(head[0] = (uint8_t)payload.length);
	head[3] = (uint8_t)~(head[1] = (uint8_t)(payload.length >> 8));
	crc = crcOf(the, mxArgv(0), head, payload.data, payload.length);
	for (at = 0; at < 4; at++)
		head[4 + at] = (uint8_t)(crc >> 8 * at);
	at = smaller(RECORD_HEAD_SIZE + payload.length, scratch.length);
	c_memmove(head + RECORD_HEAD_SIZE, payload.data, at - RECORD_HEAD_SIZE);
	c_memset(head + at, 0xff, smaller(size, scratch.length) - at);
	setUnsigned(mxResult, size);
}

void steadyio_take_record(txMachine *the)
{
	const txSlot *window = argument(the, 0);
	txSlot *startField = toField(the, window, xsID_start, WRITABLE), *marked = toField(the, window, xsID_marked, WRITABLE);
	uint32_t start = toSize(the, startField), end = toSize(the, toField(the, window, xsID_end, READABLE));
	uint32_t unit = writeSizeOf(the, window), length, size;
	Bytes record = within(the, toBytes(the, toField(the, window, xsID_buffer, READABLE), READABLE), start, end - start);
	const uint8_t *head;

	setInteger(mxResult, (uint32_t)-1);
	if (record.length < 2 * unit + RECORD_HEAD_SIZE)
		return;
	head = record.data + 2 * unit;
	length = twoBytes(head);
	size = 2 * unit + bodySize(unit, length);
	if ((length ^ twoBytes(head + 2)) != 0xffff || size > record.length || !isSet(head - unit, unit) ||
		crcOf(the, window, head, head + RECORD_HEAD_SIZE, length) != (twoBytes(head + 4) | twoBytes(head + 6) << 16))
		return;
	if (argument(the, 1)->kind != XS_UNDEFINED_KIND) {
		Bytes frame = toBytes(the, mxArgv(1), WRITABLE);
		if (length > frame.length)
			return;
		c_memmove(frame.data, head + RECORD_HEAD_SIZE, length);
	}
	fxBoolean(the, marked, isSet(record.data, unit));
	setInteger(startField, start + size);
	setInteger(mxResult, length);
}

static Bytes entriesOf(txMachine *the, const txSlot *table)
{
	Bytes entries = toBytes(the, toField(the, table, xsID_entries, READABLE), READABLE);
	return within(the, entries, 0, toSize(the, toField(the, table, xsID_used, READABLE)));
}

static uint32_t findEntry(Bytes entries, uint32_t key)
{
	uint32_t at = 0;
	while (at + ENTRY_HEAD_SIZE <= entries.length && twoBytes(entries.data + at) < key)
		at += ENTRY_HEAD_SIZE + twoBytes(entries.data + at + 2);
	return smaller(at, entries.length);
}

void steadyio_find_entry(txMachine *the)
{
	setInteger(mxResult, findEntry(entriesOf(the, argument(the, 0)), toSize(the, argument(the, 1))));
}

void steadyio_flash_settings_get(txMachine *the)
{
	const txSlot *loaded = findField(mxThis, xsID_loaded);
	uint32_t key;
	if (loaded && loaded->kind == XS_BOOLEAN_KIND && loaded->value.boolean && isSize(argument(the, 0), &key)) {
		Bytes target = toOptionalRangeAt(the, 1, WRITABLE), entries = entriesOf(the, toField(the, mxThis, xsID_table, READABLE));
		uint32_t at = findEntry(entries, key);
		if (at + ENTRY_HEAD_SIZE <= entries.length && twoBytes(entries.data + at) == key) {
			Bytes value = within(the, entries, at + ENTRY_HEAD_SIZE, twoBytes(entries.data + at + 2));
			if (value.length <= target.length) {
				c_memmove(target.data, value.data, value.length);
				setInteger(mxResult, value.length);
				return;
			}
		}
	}
	steadyioRunGeneral(the);
}
