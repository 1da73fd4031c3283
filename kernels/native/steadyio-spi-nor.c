/* The fronts of SpiNor. They send what src/flash/chip/spi-nor.ts sends, and leave every surprise to it. */
#include "flash-calls.h"

enum { READ_STATUS = 0x05, WRITE_ENABLE = 0x06 };
enum { BUSY = 0x01, WRITE_LATCH = 0x02 };
enum { REPLY_SIZE = 3, DIE_BITS = 24, FAILED = -1 };

static int isFalse(const txSlot *slot)
{
	return slot && (slot->kind == XS_UNDEFINED_KIND || (slot->kind == XS_BOOLEAN_KIND && !isTrue(slot)));
}

/* Whether the chip is idle and has the range, and its addresses need no mode. */
static int isDirect(txMachine *the, uint32_t *address, Part part)
{
	return part.length && isSize(mxArgv(0), address) && *address + part.length <= sizeIn(mxThis, xsID_reach) &&
		isFalse(findField(mxThis, xsID_obstacle)) && isFalse(findField(mxThis, xsID_mayBeBusy));
}

static txSlot *commandsOf(txMachine *the)
{
	return toField(the, mxThis, xsID_commands, READABLE);
}

/* Begins a call of the SPI device, with a command as its first argument. Returns the command's length. */
static txInteger pushCommand(txMachine *the, txID method, uint32_t opcode, uint32_t address, uint32_t addressBytes)
{
	uint8_t *command;
	uint32_t at;
	pushCall(the, commandsOf(the), xsID_device, method);
	pushField(the, commandsOf(the), xsID_command);
	command = within(the, toBytes(the, the->stack, WRITABLE), 0, 1 + addressBytes).data;
	command[0] = (uint8_t)opcode;
	for (at = addressBytes; at; at--, address >>= 8)
		command[at] = (uint8_t)address;
	return (txInteger)(1 + addressBytes);
}

/* The same for the command in the driver's field `opcode`, which has an address, and with its length. */
static void pushAddressed(txMachine *the, txID method, txID opcode, uint32_t address)
{
	txInteger length = pushCommand(the, method, sizeIn(mxThis, opcode), address, sizeIn(commandsOf(the), xsID_addressBytes));
	mxPushInteger(length);
}

static int hasFailed(txMachine *the)
{
	return mxResult->kind != XS_UNDEFINED_KIND;
}

/* Ends a call that has two arguments so far with the start of the driver's `readBack`. Gives that, unless it fails. */
static const uint8_t *runWithReply(txMachine *the, uint32_t length)
{
	pushField(the, mxThis, xsID_readBack);
	mxPushInteger(0);
	mxPushInteger((txInteger)length);
	mxRunCount(5);
	mxPullSlot(mxResult);
	return hasFailed(the) ? C_NULL : within(the, bytesAt(the, mxThis, xsID_readBack, READABLE), 0, length).data;
}

static int readStatus(txMachine *the)
{
	const uint8_t *reply;
	pushCommand(the, xsID_writeRead, READ_STATUS, 0, 0);
	mxPushInteger(1);
	reply = runWithReply(the, REPLY_SIZE);
	return reply ? reply[0] : FAILED;
}

static int enableWrite(txMachine *the)
{
	pushCommand(the, xsID_write, WRITE_ENABLE, 0, 0);
	mxPushInteger(0);
	mxPushInteger(1);
	mxRunCount(3);
	mxPullSlot(mxResult);
	return hasFailed(the) ? FAILED : readStatus(the);
}

/* Whether a part that one read covers was stored, or the read failed. */
static int readsBack(txMachine *the, uint32_t address, Part part)
{
	const uint8_t *stored;
	if (part.length > bytesAt(the, mxThis, xsID_readBack, READABLE).length)
		return 0;
	pushAddressed(the, xsID_writeRead, xsID_readOpcode, address);
	stored = runWithReply(the, part.length);
	return !stored ||
		!c_memcmp(stored, within(the, toBytes(the, mxArgv(part.buf), READABLE), part.offset, part.length).data, part.length);
}

/* Leaves an error, or undefined, as the result. */
static void programPage(txMachine *the, uint32_t address, Part part)
{
	int first = enableWrite(the), last;
	if (first == FAILED)
		return;
	if ((first & (BUSY | WRITE_LATCH)) != WRITE_LATCH) {
		pushMethod(the, xsID_programPage);
		mxPushInteger((txInteger)address);
		runWithPart(the, 1, part);
		return;
	}
	pushAddressed(the, xsID_writeWrite, xsID_programOpcode, address);
	runWithPart(the, 2, part);
	if (hasFailed(the) || (last = first = readStatus(the)) == FAILED)
		return;
	if (first & BUSY) {
		pushCall(the, mxThis, xsID_clock, xsID_delay);
		mxPushNumber(0.03 + 0.0025 * part.length);
		mxRunCount(1);
		mxPop();
		if ((last = readStatus(the)) == FAILED)
			return;
	}
	/* Such a chip is not done until its flag register says so. */
	if (!isFalse(findField(commandsOf(the), xsID_failsInFlags)))
		last |= BUSY;
	if (!(last & (BUSY | WRITE_LATCH)) &&
		((((uint32_t)first & (BUSY | sizeIn(mxThis, xsID_protectionBits))) == BUSY && isFalse(findField(mxThis, xsID_verifies))) ||
			readsBack(the, address, part)))
		return;
	pushMethod(the, xsID_finishPage);
	mxPushInteger(first);
	mxPushInteger(last);
	mxPushInteger((txInteger)address);
	runWithPart(the, 3, part);
}

void steadyio_spi_nor_read(txMachine *the)
{
	Part part = toPart(the, 1);
	uint32_t address;
	if (!isDirect(the, &address, part) || (address ^ (address + part.length - 1)) >> DIE_BITS) {
		steadyioRunGeneral(the);
		return;
	}
	pushAddressed(the, xsID_writeRead, xsID_readOpcode, address);
	runWithPart(the, 2, part);
	if (!hasFailed(the))
		setInteger(mxResult, part.length);
}

void steadyio_spi_nor_program(txMachine *the)
{
	Part whole = toPart(the, 1), page = whole;
	uint32_t address, done, step = sizeIn(mxThis, xsID_programStep);
	if (!step || !isDirect(the, &address, whole)) {
		steadyioRunGeneral(the);
		return;
	}
	for (done = 0; done < whole.length; done += page.length) {
		page.offset = whole.offset + done;
		page.length = smaller(whole.length - done, step - ((address + done) & (step - 1)));
		programPage(the, address + done, page);
		if (hasFailed(the)) {
			fxBoolean(the, toField(the, mxThis, xsID_mayBeBusy, WRITABLE), 1);
			return;
		}
	}
	setInteger(mxResult, whole.length);
}
