/*
 * Checked access to a kernel's arguments.
 *
 * No accessor here coerces a value, runs a getter or allocates. So no script and no collection can run while a
 * kernel holds a pointer into a buffer.
 */
#ifndef STEADYIO_ARGUMENTS_H
#define STEADYIO_ARGUMENTS_H

/* xsmcGet and xsmcSet would cost more than the rest of a kernel together, so fields are read as slots. */
#include "xsAll.h"
#include "mc.xs.h"

typedef struct {
	uint8_t *data;
	uint32_t length;
} Bytes;

enum { READABLE, WRITABLE };

static inline void throwBadRange(txMachine *the)
{
	mxRangeError("not a range within a Uint8Array");
}

static inline void needArguments(txMachine *the, txInteger count)
{
	if (mxArgc < count)
		throwBadRange(the);
}

/* The argument at `index`, or undefined. */
static inline const txSlot *argument(txMachine *the, txInteger index)
{
	static const txSlot undefined;
	return index < mxArgc ? mxArgv(index) : &undefined;
}

static inline int isNumber(const txSlot *slot)
{
	return slot->kind == XS_INTEGER_KIND || slot->kind == XS_NUMBER_KIND;
}

static inline double numberOf(const txSlot *slot)
{
	return slot->kind == XS_INTEGER_KIND ? (double)slot->value.integer : slot->value.number;
}

#define MAX_EXACT (((uint64_t)1 << 53) - 1)

/* Whether a double is a whole number of up to 53 bits. It takes no floating point. */
int steadyioWholeOf(double value, int64_t *whole);
int steadyioSizeOf(double value, uint32_t *size);

static inline int isWhole(const txSlot *slot, int64_t *whole)
{
	if (slot->kind != XS_INTEGER_KIND)
		return slot->kind == XS_NUMBER_KIND && steadyioWholeOf(slot->value.number, whole);
	*whole = slot->value.integer;
	return 1;
}

/* Whether there is a slot, and it holds a whole number from 0 to 2^31 - 1. */
static inline int isSize(const txSlot *slot, uint32_t *size)
{
	if (!slot || slot->kind != XS_INTEGER_KIND)
		return slot && slot->kind == XS_NUMBER_KIND && steadyioSizeOf(slot->value.number, size);
	*size = (uint32_t)slot->value.integer;
	return slot->value.integer >= 0;
}

static inline uint32_t toSize(txMachine *the, const txSlot *slot)
{
	uint32_t size = 0;
	if (!isSize(slot, &size))
		throwBadRange(the);
	return size;
}

static inline int isString(const txSlot *slot)
{
	return slot->kind == XS_STRING_KIND || slot->kind == XS_STRING_X_KIND;
}

static inline int isText(const txSlot *slot, const char *text)
{
	return isString(slot) && !c_strcmp(slot->value.string, text);
}

static inline void setInteger(txSlot *slot, uint32_t value)
{
	slot->kind = XS_INTEGER_KIND;
	slot->value.integer = (txInteger)value;
}

static inline void setNumber(txSlot *slot, double value)
{
	slot->kind = XS_NUMBER_KIND;
	slot->value.number = value;
}

static inline void setWhole(txSlot *slot, int64_t value)
{
	if (value >= INT32_MIN && value <= INT32_MAX)
		setInteger(slot, (uint32_t)value);
	else
		setNumber(slot, (double)value);
}

static inline void setUnsigned(txSlot *slot, uint32_t value)
{
	setWhole(slot, value);
}

static inline void setResult(txMachine *the, const txSlot *slot)
{
	mxResult->kind = slot->kind;
	mxResult->value = slot->value;
}

/* All of a buffer. XS throws if it is no buffer, is detached, or is to be written and lies in ROM. */
Bytes steadyioToBytes(txMachine *the, txSlot *slot, int access);
#define toBytes steadyioToBytes

static inline Bytes within(txMachine *the, Bytes bytes, uint32_t from, uint32_t count)
{
	if (from > bytes.length || count > bytes.length - from)
		throwBadRange(the);
	bytes.data += from;
	bytes.length = count;
	return bytes;
}

/* The range that the arguments at these three places give. */
static inline Bytes toRange(txMachine *the, int buf, int offset, int length, int access)
{
	needArguments(the, length + 1);
	return within(the, toBytes(the, mxArgv(buf), access), toSize(the, mxArgv(offset)), toSize(the, mxArgv(length)));
}

/* The arguments (buf, offset, length) from `first` on, of which the last two default to the rest of the buffer. */
static inline Bytes toOptionalRangeAt(txMachine *the, int first, int access)
{
	const txSlot *offset = argument(the, first + 1), *length = argument(the, first + 2);
	Bytes bytes;
	uint32_t from;
	needArguments(the, first + 1);
	bytes = toBytes(the, mxArgv(first), access);
	from = offset->kind == XS_UNDEFINED_KIND ? 0 : toSize(the, offset);
	return within(the, bytes, from, length->kind == XS_UNDEFINED_KIND ? bytes.length - from : toSize(the, length));
}

static inline Bytes toOptionalRange(txMachine *the, int access)
{
	return toOptionalRangeAt(the, 0, access);
}

/* An object's own field, or NULL. A preloaded object has an ID, and counts as having no fields: they lie in ROM. */
static inline txSlot *findField(const txSlot *object, txID id)
{
	txSlot *field;
	if (object->kind != XS_REFERENCE_KIND || object->value.reference->ID != XS_NO_ID)
		return C_NULL;
	for (field = object->value.reference->next; field; field = field->next)
		if (field->ID == id && !(field->flag & XS_INTERNAL_FLAG))
			return field;
	return C_NULL;
}

/* As findField, but it takes one step if the field follows `previous`, which is a field of the same object or NULL. */
static inline txSlot *findFieldAfter(const txSlot *previous, const txSlot *object, txID id)
{
	txSlot *field = previous ? previous->next : C_NULL;
	return field && field->ID == id && !(field->flag & XS_INTERNAL_FLAG) ? field : findField(object, id);
}

/* An item of an array that was made at run time, or NULL. It lies in a chunk, so it is good only until script runs. */
static inline txSlot *findItem(txMachine *the, const txSlot *array, uint32_t index)
{
	txSlot *instance = array && array->kind == XS_REFERENCE_KIND ? array->value.reference : C_NULL;
	if (!instance || (instance->flag & XS_MARK_FLAG) || !instance->next || instance->next->kind != XS_ARRAY_KIND)
		return C_NULL;
	return fxGetIndexProperty(the, instance->next, index);
}

static inline int isTrue(const txSlot *slot)
{
	return slot && slot->kind == XS_BOOLEAN_KIND && slot->value.boolean;
}

static inline int isObject(const txSlot *slot)
{
	return slot && slot->kind == XS_REFERENCE_KIND;
}

static inline int isSame(const txSlot *a, const txSlot *b)
{
	return isObject(a) && isObject(b) && a->value.reference == b->value.reference;
}

static inline txSlot *toField(txMachine *the, const txSlot *object, txID id, int access)
{
	txSlot *field = findField(object, id);
	if (!field || (access == WRITABLE && (field->flag & XS_DONT_SET_FLAG)))
		mxTypeError("not a ring, reader or CRC that was made at run time");
	return field;
}

/* `length` bytes that begin at `start`, and wrap at the end of `storage`. */
typedef struct {
	const txSlot *object;
	txSlot *startField, *lengthField;
	uint32_t start, length;
	Bytes storage;
} Ring;

static inline void toRing(txMachine *the, const txSlot *object, Ring *ring, int access)
{
	ring->object = object;
	ring->startField = toField(the, object, xsID_start, WRITABLE);
	ring->lengthField = toField(the, object, xsID_length, WRITABLE);
	ring->start = toSize(the, ring->startField);
	ring->length = toSize(the, ring->lengthField);
	ring->storage = toBytes(the, toField(the, object, xsID_buffer, READABLE), access);
	if (ring->start >= ring->storage.length || ring->length > ring->storage.length)
		throwBadRange(the);
}

static inline uint32_t smaller(uint32_t a, uint32_t b)
{
	return a < b ? a : b;
}

/* The index `count` bytes after the ring's start. */
static inline uint32_t ringIndex(const Ring *ring, uint32_t count)
{
	uint32_t toEnd = ring->storage.length - ring->start;
	return count < toEnd ? ring->start + count : count - toEnd;
}

static inline void consume(Ring *ring, uint32_t count)
{
	setInteger(ring->startField, ringIndex(ring, count));
	setInteger(ring->lengthField, ring->length - count);
}

/* As ringWrite: appends what fits, and returns how many bytes were taken. */
static inline uint32_t ringAppend(Ring *ring, Bytes source)
{
	txSlot *drops = source.length ? findField(ring->object, xsID_dropsLineFeed) : C_NULL;
	uint32_t dropped = 0, count, end, first;
	if (drops && drops->kind == XS_BOOLEAN_KIND && drops->value.boolean && !(drops->flag & XS_DONT_SET_FLAG)) {
		drops->value.boolean = 0;
		dropped = source.data[0] == '\n';
	}
	if (!ring->length)
		setInteger(ring->startField, ring->start = 0);
	count = smaller(source.length - dropped, ring->storage.length - ring->length);
	end = ringIndex(ring, ring->length);
	first = smaller(count, ring->storage.length - end);
	c_memmove(ring->storage.data + end, source.data + dropped, first);
	if (first < count)
		c_memmove(ring->storage.data, source.data + dropped + first, count - first);
	setInteger(ring->lengthField, ring->length += count);
	return dropped + count;
}

/* As ringRead: removes up to `target.length` bytes, and returns how many. */
static inline uint32_t ringTake(Ring *ring, Bytes target)
{
	uint32_t count = smaller(target.length, ring->length), first = smaller(count, ring->storage.length - ring->start);
	c_memmove(target.data, ring->storage.data + ring->start, first);
	if (first < count)
		c_memmove(target.data + first, ring->storage.data, count - first);
	consume(ring, count);
	return count;
}

/* The C function that is an object's method, or NULL. */
txCallback steadyioCallbackOf(txMachine *the, const txSlot *object, txID id);
#define callbackOf steadyioCallbackOf

/* Ends a front (see kernels/portable/front.ts) by making the same call of its `general`. */
void steadyioRunGeneral(txMachine *the);

/* Begins a call of a method of `this`. Script runs from here on, so no earlier pointer may be used again. */
static inline void pushMethod(txMachine *the, txID id)
{
	mxPushSlot(mxThis);
	mxDub();
	mxGetID(id);
	mxCall();
}

#endif
