/* Typed arrays of wider elements, which XS's own accessor refuses, and small fields. The rules of arguments.h hold. */
#ifndef STEADYIO_ELEMENTS_H
#define STEADYIO_ELEMENTS_H

#include "frames.h"

/* As in kernels/portable/protocol-codes.ts. */
enum { END_OF_LIST = 0xff, END_OF_WORD = 0xfe };

/* Whether it is a typed array whose elements have `size` bytes. */
static inline int hasElements(const txSlot *array, uint32_t size)
{
	const txSlot *head = isObject(array) ? array->value.reference->next : C_NULL;
	return head && (head->flag & XS_INTERNAL_FLAG) && head->kind == XS_TYPED_ARRAY_KIND && (uint32_t)head->value.typedArray.dispatch->size == size;
}

/* The result's `length` counts elements, and its `data` may be unaligned. */
static inline Bytes toElements(txMachine *the, const txSlot *array, uint32_t size, int access)
{
	txSlot *view;
	Bytes bytes;
	uint32_t from;
	if (!hasElements(array, size))
		mxTypeError("not a typed array of %d-byte elements", (int)size);
	view = array->value.reference->next->next;
	bytes = toBytes(the, view->next, access);
	from = (uint32_t)view->value.dataView.offset;
	bytes = within(the, bytes, from, view->value.dataView.size < 0 ? bytes.length - from : (uint32_t)view->value.dataView.size);
	bytes.length /= size;
	return bytes;
}

static inline uint32_t uint16At(Bytes elements, uint32_t index)
{
	uint16_t value;
	c_memcpy(&value, elements.data + 2 * index, 2);
	return value;
}

static inline void setUint16At(Bytes elements, uint32_t index, uint32_t value)
{
	uint16_t narrow = (uint16_t)value;
	c_memcpy(elements.data + 2 * index, &narrow, 2);
}

/* A field that holds a size of at most `max`. It is left as an integer, so that `value.integer` can be used in place. */
static inline txSlot *sizeField(txMachine *the, const txSlot *object, txID id, uint32_t max)
{
	txSlot *field = toField(the, object, id, WRITABLE);
	if (field->kind != XS_INTEGER_KIND)
		setInteger(field, toSize(the, field));
	if ((uint32_t)field->value.integer > smaller(max, INT32_MAX))
		throwBadRange(the);
	return field;
}

static inline txSlot *flagField(txMachine *the, const txSlot *object, txID id)
{
	txSlot *field = toField(the, object, id, WRITABLE);
	if (field->kind != XS_BOOLEAN_KIND)
		mxTypeError("not a boolean");
	return field;
}

/* These name a field's value, to read and to assign. */
#define SIZE_OF(field) (*(uint32_t *)&(field)->value.integer)
#define FLAG_OF(field) ((field)->value.boolean)

#endif
