/* The fronts of BufferPool. src/buffer/buffer-pool.ts states each contract. */
#include "whole.h"

typedef struct {
	txSlot *unlent, *lastField, *availableField, *buffers;
	uint32_t available, count;
} Pool;

static int findPool(txMachine *the, Pool *pool)
{
	pool->unlent = findField(mxThis, xsID_unlent);
	pool->lastField = findFieldAfter(pool->unlent, mxThis, xsID_last);
	pool->buffers = findFieldAfter(pool->lastField, mxThis, xsID_buffers);
	return pool->unlent && pool->lastField && !(pool->lastField->flag & XS_DONT_SET_FLAG) && pool->buffers &&
		(pool->availableField = findCounter(mxThis, xsID_available, &pool->available)) && isSize(findField(mxThis, xsID_count), &pool->count);
}

void steadyio_pool_acquire(txMachine *the)
{
	Pool pool;
	uint32_t index, tries;
	txSlot *item;
	if (findPool(the, &pool) && isSize(pool.lastField, &index) && pool.available)
		for (tries = pool.count; tries && (item = findItem(the, pool.unlent, index = (index + 1) % pool.count)); tries--)
			if (item->kind == XS_REFERENCE_KIND && !(item->flag & XS_DONT_SET_FLAG)) {
				Bytes bytes = toBytes(the, item, WRITABLE);
				c_memset(bytes.data, 0, bytes.length);
				setResult(the, item);
				item->kind = XS_UNDEFINED_KIND;
				setInteger(pool.lastField, index);
				setInteger(pool.availableField, pool.available - 1);
				return;
			}
	steadyioRunGeneral(the);
}

void steadyio_pool_release(txMachine *the)
{
	const txSlot *buf = argument(the, 0);
	Pool pool;
	uint32_t index;
	txSlot *item;
	if (buf->kind == XS_REFERENCE_KIND && findPool(the, &pool))
		for (index = 0; (item = findItem(the, pool.buffers, index)); index++)
			if (item->kind == XS_REFERENCE_KIND && item->value.reference == buf->value.reference) {
				if (!(item = findItem(the, pool.unlent, index)) || item->kind != XS_UNDEFINED_KIND || (item->flag & XS_DONT_SET_FLAG))
					break;
				item->kind = XS_REFERENCE_KIND;
				item->value.reference = buf->value.reference;
				setWhole(pool.availableField, (int64_t)pool.available + 1);
				return;
			}
	steadyioRunGeneral(the);
}
