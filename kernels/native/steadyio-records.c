/* The records of the flash stores, and the fronts that read and write them. kernels/portable/records.ts states each contract. */
#include "crc.h"
#include "flash-calls.h"

enum { RECORD_HEAD_SIZE = 8, MAX_WRITE_SIZE = 0xffff };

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

static uint32_t zerosOf(const uint8_t *mark, uint32_t size)
{
	uint32_t zeros = 0, bits;
	while (size-- && zeros < 2)
		if ((bits = *mark++ ^ 0xffu))
			zeros += bits & (bits - 1) ? 2 : 1;
	return smaller(zeros, 2);
}

static uint32_t stageRecord(txMachine *the, const txSlot *store, Bytes payload)
{
	Bytes scratch = bytesAt(the, store, xsID_scratch, WRITABLE);
	uint8_t *head = within(the, scratch, 0, RECORD_HEAD_SIZE).data;
	uint32_t size = bodySize(writeSizeOf(the, store), payload.length), at, crc;

	head[2] = (uint8_t)~(head[0] = (uint8_t)payload.length);
	head[3] = (uint8_t)~(head[1] = (uint8_t)(payload.length >> 8));
	crc = crcOf(the, store, head, payload.data, payload.length);
	for (at = 0; at < 4; at++)
		head[4 + at] = (uint8_t)(crc >> 8 * at);
	at = smaller(RECORD_HEAD_SIZE + payload.length, scratch.length);
	c_memmove(head + RECORD_HEAD_SIZE, payload.data, at - RECORD_HEAD_SIZE);
	c_memset(head + at, 0xff, smaller(size, scratch.length) - at);
	return size;
}

void steadyio_stage_record(txMachine *the)
{
	Bytes payload = toRange(the, 1, 2, 3, READABLE);
	setUnsigned(mxResult, stageRecord(the, mxArgv(0), payload));
}

static void setField(txMachine *the, const txSlot *object, txID id, uint32_t value)
{
	setInteger(toField(the, object, id, WRITABLE), value);
}

/* Makes the record's length the result, if there is one to take. */
static int takeRecord(txMachine *the, const txSlot *window, txSlot *frame)
{
	uint32_t start = sizeAt(the, window, xsID_start), unit = writeSizeOf(the, window), length, size;
	Bytes record = within(the, bytesAt(the, window, xsID_buffer, READABLE), start, sizeAt(the, window, xsID_end) - start);
	const uint8_t *head;

	if (record.length < 2 * unit + RECORD_HEAD_SIZE)
		return 0;
	head = record.data + 2 * unit;
	length = twoBytes(head);
	size = 2 * unit + bodySize(unit, length);
	if ((length ^ twoBytes(head + 2)) != 0xffff || size > record.length || zerosOf(head - unit, unit) < 2 ||
		crcOf(the, window, head, head + RECORD_HEAD_SIZE, length) != (twoBytes(head + 4) | twoBytes(head + 6) << 16))
		return 0;
	if (frame) {
		Bytes target = toBytes(the, frame, WRITABLE);
		if (length > target.length)
			return 0;
		c_memmove(target.data, head + RECORD_HEAD_SIZE, length);
	}
	setField(the, window, xsID_markZeros, zerosOf(record.data, unit));
	setField(the, window, xsID_last, start);
	setField(the, window, xsID_start, start + size);
	setInteger(mxResult, length);
	return 1;
}

void steadyio_take_record(txMachine *the)
{
	if (!takeRecord(the, argument(the, 0), argument(the, 1)->kind == XS_UNDEFINED_KIND ? C_NULL : mxArgv(1)))
		setInteger(mxResult, (uint32_t)-1);
}

/* Calls the flash of `store` with the start of `owner`'s buffer `id`, and tells whether it gave a number. */
static int callFlash(txMachine *the, const txSlot *store, txID method, uint32_t address, const txSlot *owner, txID id, uint32_t length)
{
	pushCall(the, store, xsID_flash, method);
	mxPushUndefined();
	setUnsigned(the->stack, address);
	pushField(the, owner, id);
	mxPushInteger(0);
	mxPushInteger((txInteger)length);
	mxRunCount(4);
	mxPullSlot(mxResult);
	return isNumber(mxResult);
}

static int haveSame(const txSlot *a, txID aId, const txSlot *b, txID bId)
{
	uint32_t first, second;
	return isSize(findField(a, aId), &first) && isSize(findField(b, bId), &second) && first == second;
}

/* Reads what was appended since the window was used up, and takes its first record. */
static int followHead(txMachine *the, const txSlot *ring, const txSlot *cursor)
{
	uint32_t start = sizeAt(the, cursor, xsID_start), offset = sizeAt(the, cursor, xsID_base) + start, address, count;
	uint32_t end = sizeAt(the, toField(the, ring, xsID_tail, READABLE), xsID_end), lengthAt = 2 * writeSizeOf(the, cursor);
	Bytes buffer = bytesAt(the, cursor, xsID_buffer, WRITABLE);
	if (offset >= end) {
		setResult(the, toField(the, mxThis, xsID_atEnd, READABLE));
		return 1;
	}
	if (start != sizeAt(the, cursor, xsID_end) || !isSize(findField(cursor, xsID_address), &address))
		return 0;
	/* A transfer that is skipped must not leave an earlier record standing. */
	c_memset(within(the, buffer, lengthAt, 4).data, 0, 4);
	count = smaller(buffer.length, end - offset);
	setField(the, cursor, xsID_base, offset);
	setField(the, cursor, xsID_start, 0);
	setField(the, cursor, xsID_end, 0);
	setField(the, cursor, xsID_last, (uint32_t)-1);
	if (!callFlash(the, toField(the, ring, xsID_store, READABLE), xsID_read, address + offset, cursor, xsID_buffer, count))
		return !isWouldBlock(the);
	setField(the, cursor, xsID_end, count);
	return takeRecord(the, cursor, toField(the, mxThis, xsID_frame, READABLE));
}

void steadyio_flash_log_reader_next(txMachine *the)
{
	const txSlot *ring = pushField(the, mxThis, xsID_ring), *cursor = pushField(the, mxThis, xsID_cursor);
	if (!haveSame(mxThis, xsID_epoch, ring, xsID_epoch) ||
		!(takeRecord(the, cursor, toField(the, mxThis, xsID_frame, READABLE)) ||
			(haveSame(cursor, xsID_sector, ring, xsID_head) && followHead(the, ring, cursor))))
		steadyioRunGeneral(the);
}

static int readsBack(txMachine *the, const txSlot *store, const txSlot *cells, uint32_t address, uint32_t length)
{
	within(the, bytesAt(the, cells, xsID_second, WRITABLE), 0, 4).data[0] = (uint8_t)~(length - RECORD_HEAD_SIZE);
	return callFlash(the, store, xsID_read, address, cells, xsID_second, length) &&
		!c_memcmp(within(the, bytesAt(the, cells, xsID_second, READABLE), 0, length).data,
			within(the, bytesAt(the, store, xsID_scratch, READABLE), 0, length).data, length);
}

void steadyio_log_tail_write(txMachine *the)
{
	const txSlot *store = pushField(the, mxThis, xsID_store), *cells = pushField(the, store, xsID_cells);
	uint32_t unit = writeSizeOf(the, store), offset = sizeAt(the, mxThis, xsID_free), slot, size;
	Bytes payload = toRange(the, 0, 1, 2, READABLE);
	if (!isSize(findField(mxThis, xsID_address), &slot) ||
		bodySize(unit, payload.length) > bytesAt(the, store, xsID_scratch, READABLE).length) {
		steadyioRunGeneral(the);
		return;
	}
	slot += offset;
	size = stageRecord(the, store, payload);
	if (!callFlash(the, store, xsID_program, slot + 2 * unit, store, xsID_scratch, size) ||
		(isTrue(findField(mxThis, xsID_careful)) && !readsBack(the, store, cells, slot + 2 * unit, RECORD_HEAD_SIZE + payload.length))) {
		pushMethod(the, xsID_endPiece);
		mxPushSlot(mxResult);
		runWithPart(the, 1, toPart(the, 0));
	}
	else if (!callFlash(the, store, xsID_program, slot + unit, cells, xsID_zeros, unit)) {
		pushMethod(the, xsID_endMark);
		mxPushSlot(mxResult);
		mxPushInteger((txInteger)payload.length);
		mxRunCount(2);
		mxPullSlot(mxResult);
	}
	else {
		size += 2 * unit;
		setField(the, mxThis, xsID_admits, bitsAt(the, mxThis, xsID_admits) - size);
		setField(the, mxThis, xsID_end, offset + size);
		setField(the, mxThis, xsID_free, offset + size);
		setField(the, mxThis, xsID_failures, 0);
		mxResult->kind = XS_UNDEFINED_KIND;
	}
}
