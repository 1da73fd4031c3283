/* What a script needs to count its own allocation, and to say so. */
#include "xsAll.h"
#include "xs.h"

void measure_print(xsMachine *the)
{
	puts(xsToString(xsArg(0)));
}

/* With the collector off nothing is freed, so the growth in use is the gross allocation. */
void measure_allocation(xsMachine *the)
{
	txSize slots, chunkBytes;
	xsCollectGarbage();
	xsEnableGarbageCollection(0);
	slots = the->currentHeapCount;
	chunkBytes = the->currentChunksSize;
	xsTry {
		xsCallFunction0(xsArg(0), xsUndefined);
	}
	xsCatch {
		xsEnableGarbageCollection(1);
		xsThrow(xsException);
	}
	slots = the->currentHeapCount - slots;
	chunkBytes = the->currentChunksSize - chunkBytes;
	xsEnableGarbageCollection(1);
	xsResult = xsNewObject();
	xsSet(xsResult, xsID("slots"), xsInteger(slots));
	xsSet(xsResult, xsID("chunkBytes"), xsInteger(chunkBytes));
}
