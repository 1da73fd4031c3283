/* What scripts can ask of the test host. test/xs/host.js gives each its JavaScript name. */
#include "xsAll.h"
#include "xs.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>

extern char **scriptArguments;

void host_argument(xsMachine *the)
{
	int index = xsToInteger(xsArg(0)), i;
	for (i = 0; scriptArguments[i]; i++)
		if (i == index)
			xsResult = xsString(scriptArguments[i]);
}

static double millisecondsOf(clockid_t clock)
{
	struct timespec now;
	clock_gettime(clock, &now);
	return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

void host_now(xsMachine *the)
{
	xsResult = xsNumber(millisecondsOf(CLOCK_MONOTONIC));
}

/* Unlike real time, this leaves out the turns of other programs. */
void host_cpu_time(xsMachine *the)
{
	xsResult = xsNumber(millisecondsOf(CLOCK_THREAD_CPUTIME_ID));
}

void host_exit(xsMachine *the)
{
	fflush(stdout);
	_exit(xsToInteger(xsArg(0)));
}

void host_collect(xsMachine *the)
{
	xsCollectGarbage();
}

static void setResult(xsMachine *the, const char *name, double value)
{
	xsSet(xsResult, xsID(name), xsNumber(value));
}

void host_heap_in_use(xsMachine *the)
{
	txSize slots, chunkBytes;
	xsCollectGarbage();
	slots = the->currentHeapCount;
	chunkBytes = the->currentChunksSize;
	xsResult = xsNewObject();
	setResult(the, "slots", slots);
	setResult(the, "chunkBytes", chunkBytes);
}

static long collections;

/* The collector marks a live host object once each time it runs. */
static void countCollection(txMachine *the, void *data, txMarkRoot markRoot)
{
	(void)the, (void)data, (void)markRoot;
	collections++;
}

void host_collections(xsMachine *the)
{
	static const txHostHooks hooks = {NULL, countCollection, NULL};
	static xsSlot witness;
	static xsMachine *watched;
	if (watched != the) {
		watched = the;
		witness = xsResult = xsNewHostObject(NULL);
		xsSetHostData(witness, &collections);
		fxSetHostHooks(the, &witness, &hooks);
		xsRemember(witness);
	}
	xsResult = xsNumber(collections);
}

static void returnHostBuffer(xsMachine *the, void *data, size_t size)
{
	xsResult = xsNewHostObject(NULL);
	fxSetHostBuffer(the, &xsResult, data, (txSize)size);
	setResult(the, "byteLength", size);
}

void host_outside_buffer(xsMachine *the)
{
	size_t size = (size_t)xsToInteger(xsArg(0));
	void *data = calloc(size + !size, 1);
	if (!data)
		xsRangeError("no memory");
	returnHostBuffer(the, data, size);
}

/* The mapping is read-only, so a write to it crashes, as a write to ROM does. */
void host_map_file(xsMachine *the)
{
	struct stat status;
	int file = open(xsToString(xsArg(0)), O_RDONLY);
	void *data = MAP_FAILED;
	if (file >= 0 && !fstat(file, &status))
		data = mmap(NULL, status.st_size + !status.st_size, PROT_READ, MAP_PRIVATE, file, 0);
	if (file >= 0)
		close(file);
	if (data == MAP_FAILED)
		xsUnknownError("cannot read %s", xsToString(xsArg(0)));
	returnHostBuffer(the, data, status.st_size);
	fxPetrifyHostBuffer(the, &xsResult);
}

extern txInteger _xsmcGetBuffer(txMachine *, txSlot *, void **, txUnsigned *, txBoolean);

static uint8_t *rangeAt(xsMachine *the, int first, size_t *length, int writable)
{
	txInteger offset = xsToInteger(xsArg(first + 1)), count = xsToInteger(xsArg(first + 2));
	txUnsigned size;
	void *data;
	_xsmcGetBuffer(the, &xsArg(first), &data, &size, writable);
	if (offset < 0 || count < 0 || (txUnsigned)offset + count > size)
		xsRangeError("bad range");
	*length = count;
	return (uint8_t *)data + offset;
}

void host_read_input(xsMachine *the)
{
	struct pollfd input = {STDIN_FILENO, POLLIN, 0};
	int ready = poll(&input, 1, xsToInteger(xsArg(3)));
	size_t length;
	uint8_t *data = rangeAt(the, 0, &length, 1);
	ssize_t count = ready > 0 ? read(STDIN_FILENO, data, length) : 0;
	xsResult = xsInteger(ready > 0 && count <= 0 ? -1 : (int)count);
}

void host_write_output(xsMachine *the)
{
	size_t length;
	uint8_t *data = rangeAt(the, 0, &length, 0);
	xsResult = xsInteger((int)write(STDOUT_FILENO, data, length));
}
