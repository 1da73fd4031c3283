/* A ring's read and write. kernels/portable/ring.ts states each contract. */
#include "arguments.h"

void steadyio_ring_write(txMachine *the)
{
	Bytes source = toRange(the, 1, 2, 3, READABLE);
	Ring ring;
	toRing(the, mxArgv(0), &ring, WRITABLE);
	setInteger(mxResult, ringAppend(&ring, source));
}

static uint32_t readRing(txMachine *the, const txSlot *source, Bytes target)
{
	Ring ring;
	uint32_t count;
	toRing(the, source, &ring, READABLE);
	setInteger(mxResult, count = ringTake(&ring, target));
	return count;
}

void steadyio_ring_read(txMachine *the)
{
	Bytes target = toRange(the, 1, 2, 3, WRITABLE);
	readRing(the, mxArgv(0), target);
}

void steadyio_read_received(txMachine *the)
{
	Bytes target = toOptionalRange(the, WRITABLE);
	if (readRing(the, toField(the, mxThis, xsID_receiveRing, READABLE), target) || !target.length)
		return;
	pushMethod(the, xsID_fillBuf);
	mxRunCount(0);
	mxPullSlot(mxResult);
}
