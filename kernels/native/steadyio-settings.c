/* A settings store's entries. kernels/portable/settings.ts states the contract. */
#include "flash-calls.h"

enum { ENTRY_HEAD_SIZE = 4 };

static Bytes entriesOf(txMachine *the, const txSlot *table)
{
	Bytes entries = bytesAt(the, table, xsID_entries, READABLE);
	return within(the, entries, 0, sizeAt(the, table, xsID_used));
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
	uint32_t key;
	if (isTrue(findField(mxThis, xsID_loaded)) && isSize(argument(the, 0), &key)) {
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

void steadyio_flash_settings_next_key(txMachine *the)
{
	uint32_t key;
	if (isTrue(findField(mxThis, xsID_loaded)) && isSize(argument(the, 0), &key)) {
		Bytes entries = entriesOf(the, toField(the, mxThis, xsID_table, READABLE));
		uint32_t at = findEntry(entries, key + 1);
		if (at + ENTRY_HEAD_SIZE <= entries.length) {
			setInteger(mxResult, twoBytes(entries.data + at));
			return;
		}
	}
	steadyioRunGeneral(the);
}
