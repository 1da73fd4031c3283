/* The fronts of Eeprom24Cxx. src/i2c/eeprom.ts states each contract. */
#include "i2c.h"
#include "whole.h"

typedef struct {
	txSlot *writing, *blocks;
	uint32_t position, addressLength, size, maxTransfer;
} Eeprom;

static int findEeprom(txMachine *the, Eeprom *eeprom)
{
	txSlot *field = findCounter(mxThis, xsID_position, &eeprom->position);
	eeprom->writing = findFieldAfter(field, mxThis, xsID_writing);
	eeprom->blocks = findFieldAfter(eeprom->writing, mxThis, xsID_inPlace);
	return field && eeprom->writing && eeprom->blocks && eeprom->blocks->kind == XS_REFERENCE_KIND &&
		isSize(field = findFieldAfter(eeprom->blocks, mxThis, xsID_addressLength), &eeprom->addressLength) && eeprom->addressLength - 1 < 2 &&
		isSize(field = findFieldAfter(field, mxThis, xsID_size), &eeprom->size) &&
		isSize(findFieldAfter(field, mxThis, xsID_maxTransfer), &eeprom->maxTransfer);
}

/* The device that holds the position, or NULL at the end of the chip or with a write pending. */
static txSlot *findIdleBlock(txMachine *the, Eeprom *eeprom)
{
	if (!findEeprom(the, eeprom) || eeprom->writing->kind != XS_UNDEFINED_KIND || eeprom->position >= eeprom->size)
		return C_NULL;
	return findItem(the, eeprom->blocks, eeprom->position >> 8 * eeprom->addressLength);
}

static void putAddress(uint8_t *request, const Eeprom *eeprom)
{
	request[0] = (uint8_t)(eeprom->position >> 8);
	request[eeprom->addressLength - 1] = (uint8_t)eeprom->position;
}

static void moveOn(txMachine *the, const Eeprom *eeprom, uint32_t count)
{
	setInteger(toField(the, mxThis, xsID_position, WRITABLE), eeprom->position + count);
	setInteger(mxResult, count);
}

void steadyio_eeprom_read(txMachine *the)
{
	uint32_t count = toOptionalRange(the, WRITABLE).length;
	Eeprom eeprom;
	Transaction transaction;
	const txSlot *device = findIdleBlock(the, &eeprom);
	uint8_t *request = C_NULL;
	const uint8_t *reply;
	if (device) {
		uint32_t blockEnd = (eeprom.position | ((1u << 8 * eeprom.addressLength) - 1)) + 1;
		if ((count = smaller(smaller(count, eeprom.maxTransfer), smaller(eeprom.size, blockEnd) - eeprom.position)))
			request = steadyioBeginTransaction(the, device, eeprom.addressLength, count, &transaction);
	}
	if (!request) {
		steadyioRunGeneral(the);
		return;
	}
	putAddress(request, &eeprom);
	if ((reply = steadyioRunTransaction(the, &transaction))) {
		c_memmove(within(the, toOptionalRange(the, WRITABLE), 0, count).data, reply, count);
		moveOn(the, &eeprom, count);
	}
}

static uint8_t *outgoingOf(txMachine *the, uint32_t length)
{
	return within(the, toBytes(the, toField(the, mxThis, xsID_outgoing, READABLE), WRITABLE), 0, length).data;
}

void steadyio_eeprom_write(txMachine *the)
{
	Bytes source = toOptionalRange(the, READABLE);
	Eeprom eeprom;
	Transaction transaction;
	const txSlot *device = findIdleBlock(the, &eeprom);
	uint8_t *request = C_NULL, *outgoing;
	uint32_t pageSize, count = 0;
	if (device && isSize(findField(mxThis, xsID_pageSize), &pageSize) && eeprom.maxTransfer > eeprom.addressLength &&
		(count = smaller(smaller(source.length, pageSize - (eeprom.position & (pageSize - 1))), eeprom.maxTransfer - eeprom.addressLength)))
		request = steadyioBeginTransaction(the, device, eeprom.addressLength + count, 0, &transaction);
	if (!request) {
		steadyioRunGeneral(the);
		return;
	}
	outgoing = outgoingOf(the, eeprom.addressLength + count);
	c_memmove(outgoing + eeprom.addressLength, source.data, count);
	putAddress(outgoing, &eeprom);
	c_memmove(request, outgoing, eeprom.addressLength + count);
	if (!steadyioRunTransaction(the, &transaction))
		return;
	pushMethod(the, xsID_beginCycle);
	mxPushSlot(transaction.device);
	mxPushInteger((txInteger)count);
	mxRunCount(2);
	moveOn(the, &eeprom, count);
}

void steadyio_eeprom_flush(txMachine *the)
{
	Eeprom eeprom;
	Transaction transaction;
	const txSlot *readBack = findField(mxThis, xsID_readBack);
	uint8_t *request = C_NULL;
	const uint8_t *reply;
	uint32_t count = 0;
	if (findEeprom(the, &eeprom) && readBack && (readBack->kind == XS_UNDEFINED_KIND || isSize(findField(mxThis, xsID_writtenLength), &count)))
		request = steadyioBeginTransaction(the, eeprom.writing, eeprom.addressLength, count, &transaction);
	if (!request) {
		steadyioRunGeneral(the);
		return;
	}
	c_memmove(request, outgoingOf(the, eeprom.addressLength), eeprom.addressLength);
	if (!(reply = steadyioRunTransaction(the, &transaction))) {
		pushMethod(the, xsID_checkDeadline);
		mxPushSlot(transaction.device);
		mxRunCount(1);
		mxPullSlot(mxResult);
		return;
	}
	toField(the, mxThis, xsID_writing, WRITABLE)->kind = XS_UNDEFINED_KIND;
	if (count && c_memcmp(reply, outgoingOf(the, eeprom.addressLength + count) + eeprom.addressLength, count))
		setResult(the, toField(the, mxThis, xsID_notWritten, READABLE));
}
