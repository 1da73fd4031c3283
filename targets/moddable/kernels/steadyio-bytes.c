/* Copying, searching and checksums. src/kernels states each contract. All access is by bytes: nothing is assumed aligned. */
#include <string.h>

#include "arguments.h"

void steadyio_check_range(xsMachine *the)
{
	rangeArguments(0, READABLE);
}

void steadyio_copy_bytes(xsMachine *the)
{
	Bytes target = toRange(the, &xsArg(0), &xsArg(1), &xsArg(4), WRITABLE);
	Bytes source = rangeArguments(2, READABLE);
	memmove(target.data, source.data, source.length);
}

static void findFirst(xsMachine *the, int equal)
{
	uint32_t value = toSize(the, &xsArg(3)), at = 0;
	Bytes range = rangeArguments(0, READABLE);
	while (at < range.length && (range.data[at] == value) != equal)
		at++;
	xsmcSetInteger(xsResult, at < range.length ? (xsIntegerValue)(toSize(the, &xsArg(1)) + at) : -1);
}

void steadyio_find_byte(xsMachine *the)
{
	findFirst(the, 1);
}

void steadyio_find_other_byte(xsMachine *the)
{
	findFirst(the, 0);
}

void steadyio_equal_bytes(xsMachine *the)
{
	Bytes a = toRange(the, &xsArg(0), &xsArg(1), &xsArg(4), READABLE);
	Bytes b = rangeArguments(2, READABLE);
	xsmcSetBoolean(xsResult, memcmp(a.data, b.data, b.length) == 0);
}

void steadyio_xor_bytes(xsMachine *the)
{
	Bytes range = rangeArguments(0, READABLE);
	uint8_t sum = 0;
	uint32_t at;
	for (at = 0; at < range.length; at++)
		sum ^= range.data[at];
	xsmcSetInteger(xsResult, sum);
}

void steadyio_crc_bytes(xsMachine *the)
{
	uint32_t table[16], at, crc = (uint32_t)xsmcToInteger(xsArg(1));
	int reflected;
	Bytes range;

	xsmcGet(xsResult, xsArg(0), xsID_reflected);
	reflected = xsmcTest(xsResult);
	xsmcGet(xsResult, xsArg(0), xsID_remainders);
	range = toBytes(the, &xsResult, READABLE);
	if (range.length != sizeof(table))
		throwBadRange(the);
	memcpy(table, range.data, sizeof(table));

	range = rangeArguments(2, READABLE);
	if (reflected)
		for (at = 0; at < range.length; at++) {
			crc ^= range.data[at];
			crc = (crc >> 4) ^ table[crc & 15];
			crc = (crc >> 4) ^ table[crc & 15];
		}
	else
		for (at = 0; at < range.length; at++) {
			crc ^= (uint32_t)range.data[at] << 24;
			crc = (crc << 4) ^ table[crc >> 28];
			crc = (crc << 4) ^ table[crc >> 28];
		}
	xsmcSetInteger(xsResult, (xsIntegerValue)crc);
}

void steadyio_ring_write(xsMachine *the)
{
	Ring ring;
	Bytes source;
	uint32_t count, end, first;

	getRing(the, &xsArg(0), &ring, &xsResult);
	lockRing(the, &ring, &xsResult, WRITABLE);
	source = rangeArguments(1, READABLE);
	count = smaller(source.length, ring.storage.length - ring.length);
	end = ringIndex(&ring, ring.length);
	first = smaller(count, ring.storage.length - end);
	memmove(ring.storage.data + end, source.data, first);
	if (first < count)
		memmove(ring.storage.data, source.data + first, count - first);
	setSize(the, &xsArg(0), xsID_length, ring.length + count);
	xsmcSetInteger(xsResult, (xsIntegerValue)count);
}

void steadyio_ring_read(xsMachine *the)
{
	Ring ring;
	Bytes target;
	uint32_t count, first;

	getRing(the, &xsArg(0), &ring, &xsResult);
	lockRing(the, &ring, &xsResult, READABLE);
	target = rangeArguments(1, WRITABLE);
	count = smaller(target.length, ring.length);
	first = smaller(count, ring.storage.length - ring.start);
	memmove(target.data, ring.storage.data + ring.start, first);
	if (first < count)
		memmove(target.data + first, ring.storage.data, count - first);
	setSize(the, &xsArg(0), xsID_start, ringIndex(&ring, count));
	setSize(the, &xsArg(0), xsID_length, ring.length - count);
	xsmcSetInteger(xsResult, (xsIntegerValue)count);
}
