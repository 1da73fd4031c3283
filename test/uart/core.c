/* The UART driver's core over the modelled UART. test/xs/uart-core.suite.js builds it under each sanitizer. */
#include "uart-model.h"

#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition) \
	if (!(condition)) \
		fprintf(stderr, "line %d, seed %u: %s\n", __LINE__, seed, #condition), exit(1)

enum { LENGTH = 3000, BAUD = 100000, BYTE_NS = 100000, PAUSE_US = 600, SILENCE_NS = 700000 };

static Model *const model = &models[1];
static uint32_t seed;

/* One run: what is on the wire, and how far the task has followed it. */
static struct {
	UartCore *core;
	UartOptions options;
	uint8_t *storage;
	bool marksPauses;
	uint16_t symbols[LENGTH];
	bool pauseBefore[LENGTH + 1];
	uint32_t at, written;
	bool passedPause, writerWaits;
} run;

static struct {
	uint32_t gaps, errors, pauses;
} seen;

static uint32_t randomBelow(uint32_t *state, uint32_t bound)
{
	*state = *state * 1664525 + 1013904223;
	return (*state >> 8) % bound;
}

static uint8_t byteToSend(uint32_t index)
{
	return (uint8_t)(index * 7 + (index >> 8));
}

static void openPort(uint32_t *random, bool hasRts)
{
	UartSettings settings = {16, 17, hasRts ? 18 : UART_UNSET, UART_UNSET, 4, 1, BAUD, 8, UART_NO_PARITY, 1};
	UartOptions options = {1 + randomBelow(random, seed % 2 ? 12 : 300), 1 + randomBelow(random, 200), hasRts, true, false};
	modelPowerOn(model);
	model->hasFixedTimeout = randomBelow(random, 2);
	CHECK(!uartChipOpen(&settings, NULL, &run.core));
	/* A sender that RTS holds back does pause. */
	run.marksPauses = !hasRts && randomBelow(random, 2);
	CHECK(uartCoreSetTiming(run.core, BAUD, 10, 2000, run.marksPauses ? PAUSE_US : 0));
	run.options = options;
	uartCoreStart(run.core, &options, run.storage = malloc(uartCoreStorageSize(run.core, &options)));
	run.at = run.written = 0;
	run.passedPause = run.writerWaits = false;
}

static void playTraffic(uint32_t *random)
{
	uint32_t at;
	for (at = 0; at < LENGTH; at++) {
		uint32_t fault = randomBelow(random, 60);
		run.symbols[at] = randomBelow(random, 256) | (fault == 0 ? UART_SYMBOL_FRAMING : fault == 1 ? UART_SYMBOL_PARITY : 0);
		run.pauseBefore[at] = at && !randomBelow(random, 20);
		modelPlaySilence(model, run.pauseBefore[at] ? SILENCE_NS : 0);
		modelPlay(model, run.symbols[at]);
	}
	run.pauseBefore[LENGTH] = true;
}

/* No pause may have been missed before the next symbol, unless that lies in a gap. */
static uint16_t nextSymbol(void)
{
	CHECK(run.at < LENGTH);
	CHECK(!run.marksPauses || run.passedPause == run.pauseBefore[run.at]);
	run.passedPause = false;
	return run.symbols[run.at++];
}

/* Holds what comes next against the wire. Returns false if nothing waits. */
static bool readOnce(uint32_t *random)
{
	uint32_t room = 1 + randomBelow(random, 200), count, at;
	uint8_t *bytes = malloc(room);
	UartMark mark;
	count = uartCoreRead(run.core, bytes, room);
	for (at = 0; at < count; at++)
		CHECK(bytes[at] == nextSymbol());
	free(bytes);
	if (count)
		return true;
	mark = randomBelow(random, 2) && uartCoreReadPause(run.core) ? UART_PAUSE : uartCoreReadMark(run.core, &count);
	if (mark == UART_PAUSE) {
		CHECK(run.marksPauses && run.pauseBefore[run.at] && !run.passedPause);
		run.passedPause = true;
		seen.pauses++;
	}
	else if (mark == UART_GAP) {
		CHECK(count && !run.options.hasRts && run.at + count <= LENGTH);
		nextSymbol();
		run.at += count - 1;
		seen.gaps++;
	}
	else if (mark) {
		CHECK(nextSymbol() >> 8 == (mark == UART_FRAMING_ERROR ? UART_SYMBOL_FRAMING : UART_SYMBOL_PARITY) >> 8);
		seen.errors++;
	}
	return mark;
}

/* After a short write it waits to be told of room, so a lost wake stops the run. */
static void writeOnce(uint32_t *random)
{
	uint8_t bytes[300];
	uint32_t count = 1 + randomBelow(random, sizeof(bytes)), at;
	count = count < LENGTH - run.written ? count : LENGTH - run.written;
	for (at = 0; at < count; at++)
		bytes[at] = byteToSend(run.written + at);
	at = uartCoreWrite(run.core, bytes, count);
	run.written += at;
	run.writerWaits = at < count;
}

/* The task's turn. It looks only when woken, or while it knows that it has left something behind. */
static bool takeTurn(uint32_t *random, bool hasLeftSome)
{
	uint32_t reads = randomBelow(random, 12);
	if (modelTakePost(model)) {
		uartCoreWoken(run.core);
		run.writerWaits &= !uartCoreTakeWritable(run.core);
		hasLeftSome = true;
	}
	if (!run.writerWaits && run.written < LENGTH)
		writeOnce(random);
	if (!hasLeftSome)
		return false;
	hasLeftSome = uartCoreTimePause(run.core);
	while (reads-- && readOnce(random))
		;
	return hasLeftSome || uartCoreHeld(run.core);
}

static bool isDone(void)
{
	return run.at == LENGTH && run.passedPause == run.marksPauses && run.written == LENGTH && uartCoreDrain(run.core);
}

static void checkAndClose(void)
{
	uint32_t at;
	uartChipClose(run.core);
	free(run.storage);
	CHECK(model->sentCount == LENGTH && !model->sentWithoutDriver && !model->overflowed);
	CHECK(model->driverOffAt - model->lastBitAt <= BYTE_NS);
	for (at = 0; at < LENGTH; at++)
		CHECK(model->sent[at] == byteToSend(at));
}

static void runInTurns(void)
{
	uint32_t random = seed, turns = 0;
	bool hasLeftSome = false;
	openPort(&random, seed % 5 == 0);
	playTraffic(&random);
	while (!isDone()) {
		CHECK(turns++ < 100 * LENGTH);
		modelRun(model, model->now + randomBelow(&random, randomBelow(&random, 30) ? 10 * BYTE_NS : 400 * BYTE_NS));
		hasLeftSome = takeTurn(&random, hasLeftSome);
	}
	checkAndClose();
}

static atomic_bool hardwareStops;

static void *beHardware(void *unused)
{
	uint64_t now = 0;
	while (!hardwareStops) {
		modelRun(model, now += 3 * BYTE_NS);
		sched_yield();
	}
	return unused;
}

/* The interrupt comes at any moment, as from a second CPU core, and also while the port closes. */
static void runInThreads(void)
{
	uint32_t random = seed;
	bool hasLeftSome = false;
	pthread_t hardware;
	openPort(&random, seed % 5 == 0);
	playTraffic(&random);
	hardwareStops = false;
	CHECK(!pthread_create(&hardware, NULL, beHardware, NULL));
	while (!isDone()) {
		hasLeftSome = takeTurn(&random, hasLeftSome);
		sched_yield();
	}
	playTraffic(&random);
	uartCoreCollect(run.core);
	checkAndClose();
	hardwareStops = true;
	pthread_join(hardware, NULL);
}

int main(int argc, char **argv)
{
	uint32_t inTurns = argc > 2 ? atoi(argv[1]) : 0, inThreads = argc > 2 ? atoi(argv[2]) : 0;
	for (seed = 0; seed < inTurns; seed++)
		runInTurns();
	for (seed = 0; seed < inThreads; seed++)
		runInThreads();
	modelPowerOn(model);
	printf("%u gaps, %u errors, %u pauses\n", seen.gaps, seen.errors, seen.pauses);
	return 0;
}
