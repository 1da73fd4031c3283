/* A serial port and an I2C device for the benchmark. As on a board they are C, so they add the same small cost to both sides. */
#include "xsmc.h"

#include <string.h>

static const uint8_t *fifo;
static xsUnsignedValue fifoLength;
static uint8_t sent[4096];
static xsUnsignedValue sentCount, sendRoom;
static uint8_t registers[256];

/* (input, chunkSize, onReadable, serial): fills the FIFO chunk by chunk. `input` lies outside the heap, so it stays put. */
void host_serial_play(xsMachine *the)
{
	xsUnsignedValue length, at, chunk = xsmcToInteger(xsArg(1));
	void *input;
	xsmcVars(1);
	xsmcGetBufferReadable(xsArg(0), &input, &length);
	for (at = 0; at < length; at += chunk) {
		fifo = (uint8_t *)input + at;
		fifoLength = length - at < chunk ? length - at : chunk;
		xsmcSetInteger(xsVar(0), fifoLength);
		xsCallFunction1(xsArg(2), xsArg(3), xsVar(0));
	}
}

/* Serial's read: with a buffer it gives a count, and without one a new ArrayBuffer. */
void host_serial_read(xsMachine *the)
{
	xsUnsignedValue count = fifoLength;
	void *target;
	if (!fifoLength)
		return;
	if (xsmcArgc) {
		xsmcGetBufferWritable(xsArg(0), &target, &count);
		count = count < fifoLength ? count : fifoLength;
		xsmcSetInteger(xsResult, count);
	}
	else
		target = fxArrayBuffer(the, &xsResult, NULL, count, -1);
	memcpy(target, fifo, count);
	fifo += count;
	fifoLength -= count;
}

/* Serial's write. As on a board, it throws unless all fits. */
void host_serial_write(xsMachine *the)
{
	xsUnsignedValue length;
	void *data;
	xsmcGetBufferReadable(xsArg(0), &data, &length);
	if (length > sendRoom)
		xsUnknownError("output full");
	if (length > sizeof(sent) - sentCount)
		sentCount = 0;
	memcpy(sent + sentCount, data, length);
	sentCount += length;
	sendRoom -= length;
}

/* A method: the transmit FIFO empties, and any `onWritable` is told. */
void host_serial_empty(xsMachine *the)
{
	static xsIdentifier onWritable;
	if (!onWritable)
		onWritable = xsID("onWritable");
	xsmcVars(2);
	xsmcSetInteger(xsVar(0), sendRoom = 128);
	xsmcGet(xsVar(1), xsThis, onWritable);
	if (xsmcTest(xsVar(1)))
		xsCallFunction1(xsVar(1), xsThis, xsVar(0));
}

/* (buf): moves what has been written since the last call, and gives how much. */
void host_serial_take_sent(xsMachine *the)
{
	xsUnsignedValue length;
	void *target;
	xsmcGetBufferWritable(xsArg(0), &target, &length);
	length = length < sentCount ? length : sentCount;
	memcpy(target, sent, length);
	xsmcSetInteger(xsResult, length);
	sentCount = 0;
}

void host_i2c_write(xsMachine *the)
{
	xsUnsignedValue length, i;
	uint8_t *data;
	xsmcGetBufferReadable(xsArg(0), (void **)&data, &length);
	for (i = 1; i < length; i++)
		registers[(data[0] + i - 1) & 0xff] = data[i];
}

void host_i2c_write_read(xsMachine *the)
{
	xsUnsignedValue length, i, first;
	uint8_t *data;
	xsmcGetBufferReadable(xsArg(0), (void **)&data, &length);
	first = length ? data[0] : 0;
	xsmcGetBufferWritable(xsArg(1), (void **)&data, &length);
	for (i = 0; i < length; i++)
		data[i] = registers[(first + i) & 0xff];
}
