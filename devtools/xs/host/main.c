/*
 * Runs one script on XS.
 *
 *   host [--preload | --nodemcu] SCRIPT [ARGUMENT...]
 *
 * If the script defines `globalThis.main`, that is called next. With --preload the script is preloaded, as
 * mcconfig does for ROM, and `main` runs in a second machine. With --nodemcu that has the fixed heap of an esp32/nodemcu.
 */
#include "xsAll.h"
#include "xsScript.h"
#include "xs.h"
#include "mc.xs.h"

#include <sys/resource.h>

#define MAX_MEMORY (1 << 30)

static xsCreation roomy = {16 << 20, 1 << 20, 1 << 19, 1 << 16, 4096, 16000, 0, 1993, 127, 1 << 20, 1993, 0};
static xsCreation nodemcu = {78848, 0, 4928, 0, 512, 32, 0, 1993, 127, 1024, 17, 0};

txID kernelIds[KERNEL_ID_COUNT + 1];
char **scriptArguments;
static int preloading;

void fxQueuePromiseJobs(txMachine *the)
{
	the->promiseJobs = 1;
}

/* native(name): what the XS compiler does at build time, done at run time. */
static void native(xsMachine *the)
{
#define ENTRY(function) {#function, function},
#define DECLARATION(function) void function(xsMachine *);
	NATIVE_FUNCTIONS(DECLARATION)
	static const struct {
		const char *name;
		xsCallback function;
	} natives[] = {NATIVE_FUNCTIONS(ENTRY)};
	size_t i;
	for (i = 0; i < sizeof(natives) / sizeof(natives[0]); i++)
		if (!strcmp(natives[i].name, xsToString(xsArg(0)))) {
			xsResult = xsNewHostFunction(natives[i].function, 0);
			return;
		}
	xsReferenceError("no native function %s", xsToString(xsArg(0)));
}

/*
 * In a module that is not preloaded, the linker leaves string literals and function bodies in ROM, where a script
 * parsed at run time copies them on each use. This makes the linker's change of opcodes.
 */
static void referToCodeInPlace(txScript *script)
{
	txU1 *at = (txU1 *)script->codeBuffer, *end = at + script->codeSize;
	while (at < end) {
		int size = gxCodeSizes[*at];
		uint32_t payload = 0;
		if (*at >= XS_CODE_STRING_1 && *at <= XS_CODE_STRING_4)
			*at += XS_CODE_STRING_ARCHIVE_1 - XS_CODE_STRING_1;
		else if (*at >= XS_CODE_CODE_1 && *at <= XS_CODE_CODE_4)
			*at += XS_CODE_CODE_ARCHIVE_1 - XS_CODE_CODE_1;
		/* A size of 0 means an id follows; -n means a little-endian length of n bytes, and that much data. */
		if (size < 0)
			memcpy(&payload, at + 1, -size);
		at += size > 0 ? (size_t)size : size == 0 ? 1 + sizeof(txID) : 1 + (size_t)-size + payload;
	}
}

/* Linked in place of fxDeleteScript: the code has to outlive its first run. */
void __wrap_fxDeleteScript(txScript *script)
{
	(void)script;
}

static void load(xsMachine *the, const char *path)
{
	static const char *const names[] = {KERNEL_ID_NAMES};
	FILE *file = fopen(path, "r");
	txScript *script;
	int i;
	if (!file)
		xsUnknownError("cannot open %s", path);
	for (i = 0; i < KERNEL_ID_COUNT; i++)
		kernelIds[i] = xsID(names[i]);
	xsVar(0) = xsNewHostFunction(native, 1);
	xsSet(xsGlobal, xsID("native"), xsVar(0));
	script = fxParseScript(the, file, (txGetter)fgetc, mxProgramFlag | mxStrictFlag);
	fclose(file);
	if (script && !preloading)
		referToCodeInPlace(script);
	fxRunScript(the, script, mxThis, C_NULL, C_NULL, C_NULL, mxProgram.value.reference);
	mxPop();
}

static void callMain(xsMachine *the, const char *path)
{
	(void)path;
	if (xsHas(xsGlobal, xsID("main")))
		xsCall0(xsGlobal, xsID("main"));
	while (the->promiseJobs) {
		the->promiseJobs = 0;
		fxRunPromiseJobs(the);
	}
}

static void runOrExit(xsMachine *machine, void (*step)(xsMachine *, const char *), const char *path)
{
	xsBeginHost(machine);
	xsVars(1);
	xsTry {
		step(the, path);
	}
	xsCatch {
		xsVar(0) = xsException;
		if (xsTypeOf(xsVar(0)) == xsReferenceType && xsHas(xsVar(0), xsID("stack")))
			xsVar(0) = xsGet(xsVar(0), xsID("stack"));
		fprintf(stderr, "%s\n", xsToString(xsVar(0)));
		exit(1);
	}
	xsEndHost(machine);
}

/* Turns what a slot owns into a constant, as the linker does, so that the second machine's collector leaves it alone. */
static void moveToRom(txSlot *slot)
{
	txSize count;
	if (slot->kind == XS_STRING_KIND)
		slot->kind = XS_STRING_X_KIND;
	else if (slot->kind == XS_CODE_KIND)
		slot->kind = XS_CODE_X_KIND;
	else if (slot->kind == XS_KEY_KIND)
		slot->kind = XS_KEY_X_KIND;
	else if (slot->kind == XS_ARRAY_BUFFER_KIND)
		slot->flag |= XS_DONT_SET_FLAG;
	else if (slot->kind == XS_ARRAY_KIND && slot->value.array.address)
		for (count = fxGetIndexSize(NULL, slot); count > 0; count--)
			moveToRom(slot->value.array.address + count - 1);
}

static xsMachine *preload(xsMachine *the, xsCreation *creation)
{
	txSlot *heap, *slot;
	fxShareMachine(the);
	for (heap = the->firstHeap; heap; heap = heap->next)
		for (slot = heap + 1; slot < heap->value.reference; slot++)
			moveToRom(slot);
	return xsCloneMachine(creation, the, "preloaded", NULL);
}

int main(int argc, char **argv)
{
	xsMachine *machine;
	int small = argc > 1 && !strcmp(argv[1], "--nodemcu");
	preloading = small || (argc > 1 && !strcmp(argv[1], "--preload"));
	if (argc < 2 + preloading) {
		fprintf(stderr, "usage: host [--preload | --nodemcu] SCRIPT [ARGUMENT...]\n");
		return 2;
	}
	/* With the collector off, a runaway script would take all of the machine's memory. */
	if (preloading && !small)
		setrlimit(RLIMIT_DATA, &(struct rlimit){MAX_MEMORY, MAX_MEMORY});
	setvbuf(stdout, NULL, _IOLBF, 0);
	scriptArguments = argv + 2 + preloading;
	machine = xsCreateMachine(&roomy, "host", NULL);
	runOrExit(machine, load, argv[1 + preloading]);
	runOrExit(preloading ? preload(machine, small ? &nodemcu : &roomy) : machine, callMain, NULL);
	/* Leaves the machines to the operating system, with no report from a leak checker. */
	fflush(stdout);
	_exit(0);
}
