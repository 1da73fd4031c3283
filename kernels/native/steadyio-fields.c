/* The search that `nextField` falls back on. Inlined, it would be repeated for every field. */
#include "frames.h"

txSlot *steadyioField(txMachine *the, const txSlot *object, txID id, int access)
{
	return toField(the, object, id, access);
}
