/* What arguments.h does not inline. */
#include "doubles.h"

extern txInteger _xsmcGetBuffer(txMachine *the, txSlot *slot, void **data, txUnsigned *count, txBoolean writable);

int steadyioWholeOf(double value, int64_t *whole)
{
	Parts parts = partsOf(value);
	uint64_t magnitude = parts.shift >= 0 && parts.shift <= FRACTION_BITS ? parts.digits >> parts.shift : 0;
	*whole = parts.negative ? -(int64_t)magnitude : (int64_t)magnitude;
	return magnitude ? magnitude << parts.shift == parts.digits : parts.finite && !parts.digits;
}

int steadyioSizeOf(double value, uint32_t *size)
{
	int64_t whole;
	if (!steadyioWholeOf(value, &whole) || (uint64_t)whole > INT32_MAX)
		return 0;
	*size = (uint32_t)whole;
	return 1;
}

Bytes steadyioToBytes(txMachine *the, txSlot *slot, int access)
{
	const txSlot *array = slot->kind == XS_REFERENCE_KIND ? slot->value.reference->next : C_NULL;
	void *data;
	txUnsigned length;
	Bytes bytes;
	/* An array of bytes over a buffer of fixed size needs fewer steps than XS takes. */
	if (array && array->kind == XS_TYPED_ARRAY_KIND && array->value.typedArray.dispatch->size == 1) {
		const txSlot *view = array->next, *buffer = view->next->value.reference->next;
		if (buffer->kind == XS_ARRAY_BUFFER_KIND && buffer->value.arrayBuffer.address && buffer->next->value.bufferInfo.maxLength < 0 &&
			(access == READABLE || !(buffer->flag & XS_DONT_SET_FLAG))) {
			bytes.data = (uint8_t *)buffer->value.arrayBuffer.address + view->value.dataView.offset;
			bytes.length = (uint32_t)view->value.dataView.size;
			return bytes;
		}
	}
	_xsmcGetBuffer(the, slot, &data, &length, (txBoolean)access);
	bytes.data = data;
	bytes.length = length;
	return bytes;
}
