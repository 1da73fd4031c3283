/*
 * What an x-cli-lin app has to supply. It starts `main` as a board does, then runs the event loop until the
 * script exits. If STEADYIO_MOD names an archive, that mod is mapped first.
 */
#include "xsAll.h"
#include "xs.h"
#include "mc.xs.h"

char **scriptArguments;

void fxAbort(xsMachine *the, int status)
{
	fprintf(stderr, "XS aborted: %s\n", fxAbortString(status));
	(void)the;
	exit(1);
}

static txBoolean readArchive(void *archive, size_t offset, void *buffer, size_t size)
{
	return memcpy(buffer, (char *)archive + offset, size) != NULL;
}

static txBoolean writeArchive(void *archive, size_t offset, void *buffer, size_t size)
{
	return memcpy((char *)archive + offset, buffer, size) != NULL;
}

static void mapMod(xsMachine *the, const char *path)
{
	gchar *archive;
	if (!g_file_get_contents(path, &archive, NULL, NULL)
		|| !fxMapArchive(the, the->preparation, archive, 4096, readArchive, writeArchive)) {
		fprintf(stderr, "cannot map the mod %s\n", path);
		exit(1);
	}
	fxSetArchive(the, archive);
}

int main(int argc, char **argv)
{
	xsCreation *creation;
	void *preparation = xsPreparationAndCreation(&creation);
	xsMachine *machine = xsPrepareMachine(creation, preparation, "app", NULL, NULL);
	const char *mod = getenv("STEADYIO_MOD");
	(void)argc;
	scriptArguments = argv + 1;
	setvbuf(stdout, NULL, _IOLBF, 0);
	if (mod)
		mapMod(machine, mod);

	xsBeginHost(machine);
	xsVars(1);
	xsTry {
		xsVar(0) = xsImportNow(mod ? "mod" : "main");
		xsVar(0) = xsGet(xsVar(0), xsID("default"));
		if (xsTest(xsVar(0)))
			xsCallFunction0(xsVar(0), xsUndefined);
	}
	xsCatch {
		xsVar(0) = xsException;
		fprintf(stderr, "%s\n", xsToString(xsVar(0)));
		exit(1);
	}
	xsEndHost(machine);
	g_main_loop_run(g_main_loop_new(NULL, FALSE));
	return 0;
}

/* The base manifest links the Resource module, but mcconfig makes no resource table for this platform. */
const void *mcGetResource(xsMachine *the, void *archive, const char *path, size_t *size)
{
	(void)the, (void)archive, (void)path, (void)size;
	return NULL;
}
