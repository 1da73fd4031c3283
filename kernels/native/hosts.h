/* What the fronts of the classes in targets/moddable share: calling the host's objects. */
#ifndef STEADYIO_HOSTS_H
#define STEADYIO_HOSTS_H

#include "arguments.h"

/* A field that holds an object, or NULL. A class's host object is undefined once it is closed. */
static inline txSlot *findObject(const txSlot *owner, txID id)
{
	txSlot *field = findField(owner, id);
	return field && field->kind == XS_REFERENCE_KIND ? field : C_NULL;
}

/* The argument at `index`, as an offset that may be left out. */
static inline uint32_t toOffset(txMachine *the, txInteger index)
{
	return argument(the, index)->kind == XS_UNDEFINED_KIND ? 0 : toSize(the, mxArgv(index));
}

/* A Uint8Array's offset and size, which its buffer follows, or NULL. */
static inline txSlot *findView(const txSlot *array)
{
	const txSlot *first = array && array->kind == XS_REFERENCE_KIND ? array->value.reference->next : C_NULL;
	return first && first->kind == XS_TYPED_ARRAY_KIND && first->value.typedArray.dispatch->size == 1 ? first->next : C_NULL;
}

/*
 * The view of a class's `window`, or NULL. A host takes whole buffers only and making a view allocates, so a front
 * changes what this one covers. No script can do that, but the class shows its window to none but its host.
 */
static inline txSlot *findWindow(const txSlot *window)
{
	txSlot *view = findView(window);
	return view && window->value.reference->ID == XS_NO_ID ? view : C_NULL;
}

/*
 * Calls `host`'s `method` with the arguments that are not NULL, and pushes the result. If that throws, it pushes
 * `owner`'s `failure` and returns 0.
 */
int steadyioCallHost(txMachine *the, const txSlot *owner, const txSlot *host, const txSlot *method, const txSlot *first,
	const txSlot *second);

/* Pushes an object's property, and returns its place on the stack, where it stays alive whatever script does. */
static inline txSlot *pushProperty(txMachine *the, const txSlot *object, txID id)
{
	mxPushSlot(object);
	mxGetID(id);
	return the->stack;
}

/* Writes a level to a ModdableOutputPin, and pushes the result. Returns 0 if it has done nothing. */
int steadyioWritePin(txMachine *the, const txSlot *pin, uint32_t level);
void steadyio_pin_write(txMachine *the);

#endif
