#include "uart-model.h"

#include <stdlib.h>
#include <string.h>

enum { FIXED_TIMEOUT_BITS = 32, RTS_LEVEL = MODEL_FIFO - 4, SEND_LEVEL = 4, FASTEST = 5000000 };

Model models[MODEL_COUNT];
uint64_t (*modelClock)(void);
/* It stands for the bus as well as for masking interrupts, so it guards the hardware's state too. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static uint64_t timeOfBits(const Model *m, uint32_t bits)
{
	return bits * 1000000000ull / m->settings.baud;
}

static uint64_t byteTime(const Model *m)
{
	return timeOfBits(m, 1 + m->settings.dataBits + (m->settings.parity != UART_NO_PARITY) + m->settings.stopBits);
}

static uint64_t earlier(uint64_t a, uint64_t b)
{
	return a < b ? a : b;
}

static void hear(Model *m, uint16_t symbol)
{
	m->heardAt = m->now;
	if (m->receivedCount < MODEL_FIFO)
		m->received[m->receivedCount++] = symbol;
	else {
		m->hasOverflowed = true;
		m->overflowed++;
	}
}

static void shiftNext(Model *m)
{
	if (m->isShifting || !m->toSendCount || (m->settings.cts != UART_UNSET && m->ctsIsHigh))
		return;
	m->shifted = m->toSend[0];
	memmove(m->toSend, m->toSend + 1, --m->toSendCount);
	m->isShifting = true;
	m->shiftEndsAt = m->now + byteTime(m);
	m->sentWithoutDriver += m->isInBreak || (m->settings.driverEnable != UART_UNSET && !m->driverIsOn);
}

static void endShift(Model *m)
{
	m->isShifting = false;
	m->lastBitAt = m->now;
	m->sent[m->sentCount++ % MODEL_SENT] = m->shifted;
	if (m->hearsItself)
		hear(m, m->shifted);
}

static bool holdsSenderBack(const Model *m)
{
	return m->settings.rts != UART_UNSET && m->receivedCount >= RTS_LEVEL;
}

static uint64_t arrivesAt(const Model *m)
{
	if (m->wireAt == m->wireEnd || holdsSenderBack(m))
		return MODEL_NEVER;
	return m->wireIsFreeAt + m->wire[m->wireAt].silenceBefore + byteTime(m);
}

static uint64_t timesOutAt(const Model *m)
{
	return m->receivedCount ? m->heardAt + timeOfBits(m, m->idleBits) : MODEL_NEVER;
}

static bool transmitterInterrupts(Model *m)
{
	return m->watch == UART_WATCH_ROOM ? m->toSendCount <= SEND_LEVEL : m->watch == UART_WATCH_SENT && uartChipHasSent(&m->core);
}

static uint64_t interruptsAt(Model *m)
{
	uint64_t at = MODEL_NEVER;
	if (m->isListening)
		at = m->receivedCount >= m->level ? m->now : timesOutAt(m);
	if (transmitterInterrupts(m))
		at = m->now;
	at = at > m->now ? at : m->now;
	return at > m->interruptsOffUntil ? at : m->interruptsOffUntil;
}

static void readFifo(Model *m, uint32_t keep, bool timedOut)
{
	uint16_t symbols[MODEL_FIFO + 1];
	uint32_t count = m->hasOverflowed ? MODEL_FIFO : m->receivedCount - keep;
	if (holdsSenderBack(m))
		m->wireIsFreeAt = m->now;
	memcpy(symbols, m->received, count * sizeof(symbols[0]));
	memmove(m->received, m->received + count, (m->receivedCount -= count) * sizeof(symbols[0]));
	if (m->hasOverflowed)
		symbols[count++] = UART_SYMBOL_OVERFLOW;
	m->hasOverflowed = false;
	uartCoreReceive(&m->core, symbols, count, timedOut);
}

static void handleInterrupt(Model *m)
{
	m->interrupts++;
	if (m->isListening && timesOutAt(m) <= m->now)
		readFifo(m, 0, true);
	else if (m->isListening && m->receivedCount >= m->level)
		readFifo(m, 1, false);
	if (transmitterInterrupts(m))
		uartCoreTransmit(&m->core);
	if (uartCoreTakeWake(&m->core)) {
		m->isPosted = true;
		m->wakes++;
	}
}

static uint64_t nextEvent(Model *m)
{
	if (!m->isOpen)
		return MODEL_NEVER;
	shiftNext(m);
	return earlier(earlier(arrivesAt(m), interruptsAt(m)), m->isShifting ? m->shiftEndsAt : MODEL_NEVER);
}

uint64_t modelNextEvent(Model *m)
{
	uint64_t at;
	pthread_mutex_lock(&lock);
	at = nextEvent(m);
	pthread_mutex_unlock(&lock);
	return at;
}

void modelRun(Model *m, uint64_t until)
{
	uint64_t at;
	pthread_mutex_lock(&lock);
	while ((at = nextEvent(m)) <= until) {
		m->now = at;
		if (at == arrivesAt(m)) {
			m->wireIsFreeAt = at;
			hear(m, m->wire[m->wireAt++].symbol);
		}
		else if (m->isShifting && at == m->shiftEndsAt)
			endShift(m);
		else
			handleInterrupt(m);
	}
	if (m->now < until)
		m->now = until;
	pthread_mutex_unlock(&lock);
}

void modelPlay(Model *m, uint16_t symbol)
{
	enum { GROWTH = 4096 };
	pthread_mutex_lock(&lock);
	if (m->wireAt == m->wireEnd) {
		m->wireAt = m->wireEnd = 0;
		m->wireIsFreeAt = m->now;
	}
	if (m->wireEnd % GROWTH == 0)
		m->wire = realloc(m->wire, (m->wireEnd + GROWTH) * sizeof(Arrival));
	m->wire[m->wireEnd].symbol = symbol;
	m->wire[m->wireEnd++].silenceBefore = m->nextSilence;
	m->nextSilence = 0;
	pthread_mutex_unlock(&lock);
}

void modelPlaySilence(Model *m, uint64_t duration)
{
	pthread_mutex_lock(&lock);
	m->nextSilence += duration;
	pthread_mutex_unlock(&lock);
}

bool modelTakePost(Model *m)
{
	bool isPosted;
	pthread_mutex_lock(&lock);
	isPosted = m->isPosted;
	m->isPosted = false;
	pthread_mutex_unlock(&lock);
	return isPosted;
}

void modelPowerOn(Model *m)
{
	free(m->wire);
	memset(m, 0, sizeof(*m));
}

/* The chip's layer. */

static Model *modelOf(UartCore *core)
{
	return (Model *)core;
}

void uartChipLock(UartCore *core)
{
	if (modelClock)
		modelRun(modelOf(core), modelClock());
	pthread_mutex_lock(&lock);
}

void uartChipUnlock(UartCore *core)
{
	(void)core;
	pthread_mutex_unlock(&lock);
}

const char *uartChipOpen(const UartSettings *settings, void *machine, UartCore **core)
{
	int32_t port = settings->port != UART_UNSET ? settings->port : models[1].isOpen ? 2 : 1;
	Model *m;
	if (port >= MODEL_COUNT || models[port].isOpen)
		return "port: that UART is in use, or does not exist";
	if (settings->baud > FASTEST)
		return "baud: the UART cannot run at that rate";
	m = &models[port];
	uartChipLock(&m->core);
	uartCoreReset(*core = &m->core, MODEL_FIFO);
	m->settings = *settings;
	m->machine = machine;
	m->receivedCount = m->toSendCount = 0;
	m->isListening = m->hasOverflowed = m->isShifting = m->isInBreak = m->driverIsOn = false;
	m->watch = UART_WATCH_NOTHING;
	m->wireIsFreeAt = m->now;
	m->isOpen = true;
	uartChipUnlock(&m->core);
	return NULL;
}

void uartChipClose(UartCore *core)
{
	uartChipLock(core);
	modelOf(core)->isOpen = modelOf(core)->driverIsOn = false;
	uartChipUnlock(core);
}

const char *uartChipSetBaud(UartCore *core, uint32_t baud)
{
	if (baud > FASTEST)
		return "baud: the UART cannot run at that rate";
	uartChipLock(core);
	modelOf(core)->settings.baud = baud;
	uartChipUnlock(core);
	return NULL;
}

uint32_t uartChipSetTiming(UartCore *core, uint32_t level, uint32_t idleBits)
{
	Model *m = modelOf(core);
	uartChipLock(core);
	m->level = level < 2 ? 2 : level > MODEL_FIFO / 2 ? MODEL_FIFO / 2 : level;
	/* A byte that is on its way is no silence. */
	idleBits = m->hasFixedTimeout ? FIXED_TIMEOUT_BITS : idleBits < 13 ? 13 : idleBits;
	m->idleBits = idleBits;
	uartChipUnlock(core);
	return idleBits;
}

void *uartChipAllocate(size_t size)
{
	return size < 1 << 20 ? malloc(size) : NULL;
}

uint32_t uartChipMicroseconds(UartCore *core)
{
	/* It wraps a twentieth of a second after power comes on. */
	return (uint32_t)(modelOf(core)->now / 1000) - 50000;
}

void uartChipListen(UartCore *core, bool on)
{
	modelOf(core)->isListening = on;
}

bool uartChipHasInput(UartCore *core)
{
	return modelOf(core)->receivedCount;
}

void uartChipEmptyFifo(UartCore *core)
{
	readFifo(modelOf(core), 0, false);
}

uint32_t uartChipSend(UartCore *core, const uint8_t *bytes, uint32_t count)
{
	Model *m = modelOf(core);
	uint32_t taken = 0;
	for (uint32_t piece; m->takesNoTime && taken < count; taken += piece, m->sentCount += piece) {
		piece = (uint32_t)earlier(count - taken, MODEL_SENT - m->sentCount % MODEL_SENT);
		memcpy(m->sent + m->sentCount % MODEL_SENT, bytes + taken, piece);
	}
	for (; taken < count && m->toSendCount < MODEL_FIFO; shiftNext(m))
		m->toSend[m->toSendCount++] = bytes[taken++];
	return taken;
}

bool uartChipHasSent(UartCore *core)
{
	return !modelOf(core)->toSendCount && !modelOf(core)->isShifting;
}

void uartChipWatch(UartCore *core, UartWatch watch)
{
	modelOf(core)->watch = watch;
}

void uartChipEnableDriver(UartCore *core, bool on)
{
	Model *m = modelOf(core);
	if (m->settings.driverEnable == UART_UNSET)
		return;
	m->sentWithoutDriver += !on && !uartChipHasSent(core);
	if (m->driverIsOn && !on)
		m->driverOffAt = m->now;
	m->driverIsOn = on;
}

void uartChipSetBreak(UartCore *core, bool on)
{
	Model *m = modelOf(core);
	m->isInBreak = on;
	if (on)
		m->breakBeganAt = m->now;
	else
		m->breakLasted = m->now - m->breakBeganAt;
	if (on && m->hearsItself)
		hear(m, UART_SYMBOL_BREAK);
}
