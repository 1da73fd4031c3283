/* CRCs. kernels/portable/crc.ts states each contract. */
#include "crc.h"
#include "frames.h"

static int isReflected(txMachine *the, const txSlot *crc)
{
	const txSlot *reflected = toField(the, toField(the, crc, xsID_polynomial, READABLE), xsID_reflected, READABLE);
	if (reflected->kind != XS_BOOLEAN_KIND)
		mxTypeError("not a CRC");
	return reflected->value.boolean;
}

uint32_t steadyioCrcBytes(txMachine *the, const txSlot *crc, uint32_t running, const uint8_t *data, uint32_t length)
{
	Bytes remainders = bytesAt(the, toField(the, crc, xsID_polynomial, READABLE), xsID_remainders, READABLE);
	const uint8_t *end = data + length;
	const uint32_t *table;
	uint32_t byte;

	if (remainders.length != 32 * sizeof(*table) || (uintptr_t)remainders.data % sizeof(*table))
		mxTypeError("not a CRC");
	table = (const void *)remainders.data;
	if (isReflected(the, crc))
		while (data < end) {
			byte = (running ^ *data++) & 0xff;
			running = (running >> 8) ^ table[byte & 15] ^ table[16 + (byte >> 4)];
		}
	else
		while (data < end) {
			byte = (running >> 24) ^ *data++;
			running = (running << 8) ^ table[byte & 15] ^ table[16 + (byte >> 4)];
		}
	return running;
}

static uint32_t valueOf(txMachine *the, const txSlot *crc, uint32_t running)
{
	uint32_t width = sizeAt(the, crc, xsID_width), reversed = 0, bit;
	if (width < 8 || width > 32)
		mxTypeError("not a CRC");
	if (!isReflected(the, crc))
		running >>= 32 - width;
	if (isTrue(findField(crc, xsID_reversesResult))) {
		for (bit = 0; bit < width; bit++)
			reversed = (reversed << 1) | ((running >> bit) & 1);
		running = reversed;
	}
	return running ^ bitsAt(the, crc, xsID_xorOut);
}

uint32_t steadyioCrcOf(txMachine *the, const txSlot *crc, const uint8_t *data, uint32_t length)
{
	return valueOf(the, crc, steadyioCrcBytes(the, crc, bitsAt(the, crc, xsID_initial), data, length));
}

static void setRegister(txMachine *the, uint32_t running)
{
	setInteger(toField(the, mxThis, xsID_register, WRITABLE), running);
	setResult(the, mxThis);
}

void steadyio_update_crc(txMachine *the)
{
	Bytes range = toOptionalRange(the, READABLE);
	setRegister(the, steadyioCrcBytes(the, mxThis, bitsAt(the, mxThis, xsID_register), range.data, range.length));
}

void steadyio_reset_crc(txMachine *the)
{
	setRegister(the, bitsAt(the, mxThis, xsID_initial));
}

void steadyio_compute_crc(txMachine *the)
{
	Bytes range = toOptionalRange(the, READABLE);
	setUnsigned(mxResult, steadyioCrcOf(the, mxThis, range.data, range.length));
}

void steadyio_crc_value(txMachine *the)
{
	setUnsigned(mxResult, valueOf(the, mxThis, bitsAt(the, mxThis, xsID_register)));
}
