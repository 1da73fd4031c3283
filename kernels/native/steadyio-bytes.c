/* Copying, filling and searching. kernels/portable states each contract. All access is by bytes: nothing is assumed aligned. */
#include "arguments.h"

void steadyio_check_range(txMachine *the)
{
	toRange(the, 0, 1, 2, READABLE);
}

void steadyio_copy_bytes(txMachine *the)
{
	Bytes target = toRange(the, 0, 1, 4, WRITABLE), source = toRange(the, 2, 3, 4, READABLE);
	c_memmove(target.data, source.data, source.length);
}

static void findFirst(txMachine *the, int equal)
{
	Bytes range = toRange(the, 0, 1, 2, READABLE);
	uint32_t value, at = 0;
	needArguments(the, 4);
	value = toSize(the, mxArgv(3));
	while (at < range.length && (range.data[at] == value) != equal)
		at++;
	setInteger(mxResult, at < range.length ? toSize(the, mxArgv(1)) + at : (uint32_t)-1);
}

void steadyio_find_byte(txMachine *the)
{
	findFirst(the, 1);
}

void steadyio_find_other_byte(txMachine *the)
{
	findFirst(the, 0);
}

void steadyio_equal_bytes(txMachine *the)
{
	Bytes a = toRange(the, 0, 1, 4, READABLE), b = toRange(the, 2, 3, 4, READABLE);
	fxBoolean(the, mxResult, c_memcmp(a.data, b.data, b.length) == 0);
}

void steadyio_xor_bytes(txMachine *the)
{
	Bytes range = toRange(the, 0, 1, 2, READABLE);
	uint32_t sum = 0, at;
	for (at = 0; at < range.length; at++)
		sum ^= range.data[at];
	setInteger(mxResult, sum);
}

void steadyio_fill_bytes(txMachine *the)
{
	Bytes range = toRange(the, 0, 1, 2, WRITABLE);
	c_memset(range.data, (uint8_t)toSize(the, argument(the, 3)), range.length);
}
