/*
 * A preloaded module can own no array that is writable, and making one at run time allocates. So there the block is a
 * copy of the slots of an array in ROM, over static bytes. Like the original it is marked, which keeps the collector
 * away, and takes no properties. It points at nothing but itself and ROM, so any machine may hold it.
 */
#include "block.h"

enum { INSTANCE, DISPATCH, VIEW, VIEW_BUFFER, BUFFER_INSTANCE, BUFFER, BUFFER_INFO, BLOCK_SLOTS };

static txSlot blockSlots[BLOCK_SLOTS];
static uint32_t blockWords[BLOCK_SIZE / 4];
static char isHeld;
static txMachine *volatile holder;

static void copyInstance(txSlot *copy, const txSlot *original, int slots)
{
	int index;
	for (index = 0; index < slots; index++, original = original->next) {
		copy[index] = *original;
		copy[index].next = index + 1 < slots ? copy + index + 1 : C_NULL;
	}
	copy->ID = XS_NO_ID;
	/* That flag tells XS that the linker laid out the properties. */
	copy->flag = (txFlag)((copy->flag | XS_DONT_PATCH_FLAG) & ~XS_DONT_MARSHALL_FLAG);
}

static void copyFromRom(const txSlot *array)
{
	copyInstance(blockSlots, array, BUFFER_INSTANCE);
	copyInstance(blockSlots + BUFFER_INSTANCE, blockSlots[VIEW_BUFFER].value.reference, BLOCK_SLOTS - BUFFER_INSTANCE);
	blockSlots[VIEW].value.dataView.size = blockSlots[BUFFER_INFO].value.bufferInfo.length = BLOCK_SIZE;
	blockSlots[VIEW_BUFFER].value.reference = blockSlots + BUFFER_INSTANCE;
	blockSlots[BUFFER].value.arrayBuffer.address = (txByte *)blockWords;
	blockSlots[BUFFER].flag &= (txFlag)~XS_DONT_SET_FLAG;
}

static int isArrayInRom(const txSlot *slot)
{
	const txSlot *instance = slot->kind == XS_REFERENCE_KIND ? slot->value.reference : C_NULL;
	return instance && (instance->flag & XS_MARK_FLAG) && instance->next && instance->next->kind == XS_TYPED_ARRAY_KIND;
}

/* Pushes a writable block, and returns whether this call has taken the static one. */
static int pushBlock(txMachine *the)
{
	int taken = 0;
	mxPushSlot(mxFunction);
	mxGetID(xsID_block);
	if (!isArrayInRom(the->stack))
		return 0;
	if (holder != the && (taken = !__atomic_test_and_set(&isHeld, __ATOMIC_ACQUIRE))) {
		holder = the;
		copyFromRom(the->stack->value.reference);
	}
	if (holder == the)
		the->stack->value.reference = blockSlots;
	else {
		/* A worker is using it at this moment. */
		mxGetID(xsID_constructor);
		mxNew();
		mxPushInteger(BLOCK_SIZE);
		mxRunCount(1);
	}
	return taken;
}

static uint8_t *bytesOf(txMachine *the, txSlot *block)
{
	return within(the, toBytes(the, block, WRITABLE), 0, BLOCK_SIZE).data;
}

static void callWith(txMachine *the, txSlot *block, txSlot *arguments, txInteger count)
{
	txInteger index;
	mxPushUndefined();
	mxPushSlot(arguments);
	mxCall();
	mxPushSlot(block);
	for (index = 1; index < count; index++)
		mxPushSlot(arguments - index);
	mxRunCount(count);
	mxPullSlot(mxResult);
}

void steadyioRunWithBlock(txMachine *the, txSlot *arguments, txInteger count, const uint8_t *content, uint32_t length)
{
	/* A sink may write text while it is being written to, so each use leaves the block as it found it. */
	uint8_t before[BLOCK_SIZE];
	volatile int taken = pushBlock(the), threw = 0;
	txSlot *volatile block = the->stack;
	if (!taken)
		c_memcpy(before, bytesOf(the, block), BLOCK_SIZE);
	if (length)
		c_memcpy(bytesOf(the, block), content, length);
	{
		mxTry(the) {
			callWith(the, block, arguments, count);
		}
		mxCatch(the) {
			threw = 1;
		}
	}
	if (taken) {
		holder = C_NULL;
		__atomic_clear(&isHeld, __ATOMIC_RELEASE);
	}
	else
		c_memcpy(bytesOf(the, block), before, BLOCK_SIZE);
	if (threw)
		fxJump(the);
}

void steadyio_with_block(txMachine *the)
{
	needArguments(the, 1);
	steadyioRunWithBlock(the, mxArgv(0), mxArgc, C_NULL, 0);
}
