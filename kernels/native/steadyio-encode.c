/* A frame writer's `writeFrame`, and the encoders but that of packets. */
#include "frames.h"
#include "numbers.h"
#include "whole.h"

enum { LONGEST_RUN = 254, NMEA_OVERHEAD = 6, UNFRAMEABLE = -1 };

/* The writer's `encoded`, which must have room for the payload and `overhead` more. */
static uint8_t *roomFor(txMachine *the, Bytes payload, uint32_t overhead)
{
	Bytes encoded = bytesAt(the, mxThis, xsID_encoded, WRITABLE);
	within(the, encoded, payload.length, overhead);
	return encoded.data;
}

static void setSize(txMachine *the, int isFrame, uint32_t size)
{
	setInteger(mxResult, isFrame ? size : (uint32_t)UNFRAMEABLE);
}

void steadyio_encode_line(txMachine *the)
{
	Bytes payload = toRange(the, 0, 1, 2, READABLE), ending = bytesAt(the, mxThis, xsID_ending, READABLE);
	uint8_t *out = roomFor(the, payload, ending.length), byte;
	uint32_t at;
	for (at = 0; at < payload.length && (byte = payload.data[at]) != '\n' && byte != '\r'; at++)
		out[at] = byte;
	c_memmove(out + at, ending.data, ending.length);
	setSize(the, at == payload.length, at + ending.length);
}

void steadyio_encode_delimited(txMachine *the)
{
	Bytes payload = toRange(the, 0, 1, 2, READABLE), table = bytesAt(the, mxThis, xsID_delimiter, READABLE);
	uint32_t width = table.length >> 1, size = payload.length + width, matched = 0, at;
	uint8_t *out = roomFor(the, payload, width);
	c_memmove(out, payload.data, payload.length);
	c_memmove(out + payload.length, table.data, width);
	for (at = 0; at < size && matched < width; at++)
		matched = advanceMatch(table, matched, out[at]);
	setSize(the, at == size, size);
}

void steadyio_encode_slip(txMachine *the)
{
	Bytes payload = toRange(the, 0, 1, 2, READABLE);
	uint8_t *out = roomFor(the, payload, payload.length + 2);
	uint32_t size = 0, at;
	out[size++] = SLIP_END;
	for (at = 0; at < payload.length; at++) {
		uint8_t byte = payload.data[at];
		if (byte == SLIP_END || byte == SLIP_ESC) {
			out[size++] = SLIP_ESC;
			byte = byte == SLIP_END ? SLIP_ESC_END : SLIP_ESC_ESC;
		}
		out[size++] = byte;
	}
	out[size++] = SLIP_END;
	setSize(the, payload.length != 0, size);
}

void steadyio_encode_cobs(txMachine *the)
{
	Bytes payload = toRange(the, 0, 1, 2, READABLE);
	uint32_t code = sizeAt(the, mxThis, xsID_firstCode), size = code + 1, at;
	uint8_t *out = roomFor(the, payload, code + payload.length / LONGEST_RUN + 2);
	for (at = 0; at < payload.length; at++) {
		uint8_t byte = payload.data[at];
		if (byte)
			out[size++] = byte;
		if (!byte || (size - code > LONGEST_RUN && at + 1 < payload.length)) {
			out[code] = (uint8_t)(size - code);
			code = size++;
		}
	}
	out[code] = (uint8_t)(size - code);
	out[size] = 0;
	setSize(the, 1, size + 1);
}

void steadyio_encode_nmea(txMachine *the)
{
	Bytes payload = toRange(the, 0, 1, 2, READABLE);
	uint8_t *out = roomFor(the, payload, NMEA_OVERHEAD) + 1;
	uint32_t sum = 0, at;
	for (at = 0; at < payload.length && isSentenceByte(payload.data[at]); at++)
		sum ^= *out++ = payload.data[at];
	out[0] = '*';
	out[1] = hexDigit(sum >> 4, 1);
	out[2] = hexDigit(sum & 15, 1);
	out[3] = '\r';
	out[4] = '\n';
	setSize(the, at && at == payload.length, at + NMEA_OVERHEAD);
}

void steadyio_write_frame(txMachine *the)
{
	uint32_t length = toOptionalRange(the, READABLE).length, offset = 0;
	int32_t size;
	txSlot *sink;
	Bytes frame;

	if (length > sizeAt(the, mxThis, xsID_maxLength)) {
		setResult(the, toField(the, mxThis, xsID_tooLong, READABLE));
		return;
	}
	isSize(argument(the, 1), &offset);
	pushMethod(the, xsID_encode);
	mxPushSlot(mxArgv(0));
	mxPushInteger((txInteger)offset);
	mxPushInteger((txInteger)length);
	mxRunCount(3);
	size = popInteger(the);
	if (size < 0) {
		setResult(the, toField(the, mxThis, xsID_unframeable, READABLE));
		return;
	}
	sink = pushField(the, mxThis, xsID_sink);
	frame = within(the, bytesAt(the, mxThis, xsID_encoded, READABLE), 0, (uint32_t)size);
	if (!steadyioWriteWhole(the, sink, frame.data, frame.length)) {
		pushMethod(the, xsID_send);
		mxPushSlot(sink);
		pushField(the, mxThis, xsID_encoded);
		mxPushInteger(0);
		mxPushInteger(size);
		mxRunCount(4);
		mxPullSlot(mxResult);
	}
	if (isNumber(mxResult))
		setInteger(mxResult, length);
}
