/* The core's receiving half: the ring and its marks, pauses, and when to wake the task. */
#include "uart-chip.h"

#include <string.h>

enum {
	/* A gap's mark is followed by its size. */
	GAP_SLOTS = 5,
	/* A full ring can still take a pause, a gap and another pause. */
	SPARE_SLOTS = GAP_SLOTS + 2,
	LARGEST_GAP = 0x7ffffff,
	/* The silence that wakes the task where pauses are not marked: about three bytes. */
	USUAL_IDLE_BITS = 32,
	MICROSECONDS = 1000000
};

#define MARK_BIT(index) (1u << ((index) & 7))

static UART_RESIDENT void putSlot(UartRing *ring, uint8_t value)
{
	ring->slots[UART_INDEX(ring, ring->length)] = value;
	ring->length++;
}

static UART_RESIDENT void putMark(UartReceiver *in, UartMark mark)
{
	uint32_t index = UART_INDEX(&in->ring, in->ring.length);
	in->markBits[index >> 3] |= MARK_BIT(index);
	in->marks++;
	putSlot(&in->ring, (uint8_t)mark);
}

static UART_RESIDENT void forgetMark(UartReceiver *in, uint32_t index)
{
	in->markBits[index >> 3] &= ~MARK_BIT(index);
	in->marks--;
}

static UART_RESIDENT void putPause(UartCore *core)
{
	putMark(&core->in, UART_PAUSE);
	core->in.pauseFollowsGap = core->in.gapIsOpen;
	core->in.inFrame = false;
	core->wakeIsDue = true;
}

static UART_RESIDENT void lose(UartCore *core, uint32_t count)
{
	UartReceiver *in = &core->in;
	UartRing gap = {in->ring.slots, in->ring.size, in->gapAt, 1};
	if (!in->gapIsOpen) {
		gap.start = in->gapAt = UART_INDEX(&in->ring, in->ring.length);
		in->gapIsOpen = core->wakeIsDue = true;
		in->gapSize = 0;
		putMark(in, UART_GAP);
		in->ring.length += GAP_SLOTS - 1;
	}
	else if (in->pauseFollowsGap) {
		in->ring.length--;
		forgetMark(in, UART_INDEX(&in->ring, in->ring.length));
	}
	in->pauseFollowsGap = false;
	if (in->gapSize < LARGEST_GAP)
		in->gapSize += count;
	for (count = in->gapSize; gap.length < GAP_SLOTS; count >>= 8)
		putSlot(&gap, (uint8_t)count);
}

/* All but a good byte that fits. */
static UART_RESIDENT void putUnusual(UartCore *core, uint32_t symbol)
{
	UartReceiver *in = &core->in;
	if (symbol & UART_SYMBOL_OVERFLOW)
		lose(core, 0);
	else if (in->ring.length >= in->capacity)
		lose(core, !(symbol & UART_SYMBOL_BREAK));
	else {
		putMark(in, symbol & UART_SYMBOL_BREAK ? UART_LINE_BREAK : symbol & UART_SYMBOL_FRAMING ? UART_FRAMING_ERROR : UART_PARITY_ERROR);
		in->gapIsOpen = false;
		core->wakeIsDue = true;
	}
}

static UART_RESIDENT void putSymbols(UartCore *core, const uint16_t *symbols, const uint16_t *end)
{
	UartReceiver *in = &core->in;
	while (symbols < end) {
		uint32_t index = UART_INDEX(&in->ring, in->ring.length), run = 0, most = (uint32_t)(end - symbols);
		uint32_t room = in->ring.length < in->capacity ? in->capacity - in->ring.length : 0;
		uint8_t *to = in->ring.slots + index;
		most = most < room ? most : room;
		most = most < in->ring.size - index ? most : in->ring.size - index;
		for (; run < most && symbols[run] <= 0xff; run++)
			to[run] = (uint8_t)symbols[run];
		if (run) {
			symbols += run;
			in->ring.length += run;
			in->gapIsOpen = false;
		}
		else
			putUnusual(core, *symbols++);
	}
}

/* Returns how many of the first symbols are our own. A damaged one tells of a collision, and so is reported. */
static UART_RESIDENT uint32_t passEcho(UartCore *core, const uint16_t *symbols, uint32_t count)
{
	uint32_t at = 0;
	if (core->dropsEcho && core->out.state >= UART_IN_BREAK)
		return count;
	for (; at < count && core->out.echo; at++) {
		if (symbols[at] > 0xff) {
			putUnusual(core, symbols[at]);
			core->in.inFrame = core->in.mayBeSilent = true;
		}
		if (!(symbols[at] & UART_SYMBOL_OVERFLOW))
			core->out.echo--;
	}
	return at;
}

static UART_RESIDENT bool mayBeInPause(const UartCore *core)
{
	return core->times.pause && core->in.inFrame && core->in.mayBeSilent;
}

UART_RESIDENT void uartCoreReceive(UartCore *core, const uint16_t *symbols, uint32_t count, bool timedOut)
{
	UartReceiver *in = &core->in;
	const UartTimes *times = &core->times;
	uint32_t echo = passEcho(core, symbols, count), half = in->capacity >> 1;
	bool wasBelowHalf = in->ring.length < half;

	if (echo < count) {
		uint32_t now = uartChipMicroseconds(core), endedAt = timedOut ? now - times->idle : now;
		/* The byte that the handler left in the FIFO took its time too. */
		uint32_t took = ((count - echo + !timedOut) * times->sixteenBytes) >> 4, beganAt = endedAt - took;
		if (mayBeInPause(core) && (int32_t)(beganAt - in->lastByteAt) >= (int32_t)times->pause)
			putPause(core);
		putSymbols(core, symbols + echo, symbols + count);
		if (!in->hasNews)
			in->newsSince = beganAt;
		in->hasNews = in->inFrame = true;
		in->lastByteAt = endedAt;
		/* An empty FIFO will not time out. */
		in->mayBeSilent = timedOut || !uartChipHasInput(core);
		/* The next interrupt is as far off again, which may be too late. */
		if (in->mayBeSilent || now + took - in->newsSince >= times->latency || (wasBelowHalf && in->ring.length >= half))
			core->wakeIsDue = true;
	}
	if (timedOut && times->pause && times->idle >= times->pause && in->inFrame)
		putPause(core);
	if (in->ring.length >= in->throttleAt && !in->throttled) {
		in->throttled = core->wakeIsDue = true;
		uartChipListen(core, false);
	}
}

UART_RESIDENT bool uartCoreTakeWake(UartCore *core)
{
	if (!core->wakeIsDue || core->wakeIsPosted)
		return false;
	return core->wakeIsPosted = true;
}

void uartCoreReset(UartCore *core, uint32_t fifoSize)
{
	memset(core, 0, sizeof(*core));
	core->fifoSize = fifoSize;
}

/* With RTS there is room beyond the ring's size for all that one interrupt can bring: a FIFO, its overflow and two pauses. */
static uint32_t capacityFor(const UartCore *core, const UartOptions *options)
{
	return options->receiveSize + (options->hasRts ? core->fifoSize + SPARE_SLOTS : 0);
}

size_t uartCoreStorageSize(const UartCore *core, const UartOptions *options)
{
	size_t slots = capacityFor(core, options) + SPARE_SLOTS;
	return options->transmitSize + slots + (slots + 7) / 8;
}

void uartCoreStart(UartCore *core, const UartOptions *options, uint8_t *storage)
{
	UartReceiver *in = &core->in;
	memset(storage, 0, uartCoreStorageSize(core, options));
	uartChipLock(core);
	core->out.ring.slots = storage;
	core->out.ring.size = options->transmitSize;
	in->capacity = capacityFor(core, options);
	in->ring.slots = storage + options->transmitSize;
	in->ring.size = in->capacity + SPARE_SLOTS;
	in->markBits = in->ring.slots + in->ring.size;
	in->throttleAt = options->hasRts ? options->receiveSize : UINT32_MAX;
	core->hasDriverEnable = options->hasDriverEnable;
	core->dropsEcho = options->dropsEcho;
	uartChipListen(core, true);
	uartChipUnlock(core);
}

static uint32_t bitsIn(uint32_t microseconds, uint32_t baud)
{
	return (uint32_t)(((uint64_t)microseconds * baud + MICROSECONDS - 1) / MICROSECONDS);
}

static uint32_t microsecondsOf(uint32_t bits, uint32_t baud)
{
	return (uint32_t)(((uint64_t)bits * MICROSECONDS + baud - 1) / baud);
}

bool uartCoreSetTiming(UartCore *core, uint32_t baud, uint32_t bitsPerByte, uint32_t latencyUs, uint32_t pauseUs)
{
	uint32_t latencyBits = bitsIn(latencyUs, baud), pauseBits = bitsIn(pauseUs, baud), level = latencyBits / 2 / bitsPerByte;
	/* The hardware times a pause by itself, unless waiting for that would hold bytes back beyond the latency. */
	uint32_t longest = latencyBits / 2 > USUAL_IDLE_BITS ? latencyBits / 2 : USUAL_IDLE_BITS;
	uint32_t idleBits = uartChipSetTiming(core, level, !pauseUs ? USUAL_IDLE_BITS : pauseBits < longest ? pauseBits : longest);

	uartChipLock(core);
	core->times.sixteenBytes = microsecondsOf(16 * bitsPerByte, baud);
	core->times.idle = microsecondsOf(idleBits, baud);
	core->times.latency = latencyUs;
	core->times.pause = pauseUs;
	uartChipUnlock(core);
	/* Some hardware counts in whole bytes. */
	return !pauseUs || idleBits <= pauseBits + bitsPerByte / 2;
}

uint32_t uartCoreWoken(UartCore *core)
{
	uint32_t held;
	uartChipLock(core);
	core->wakeIsDue = core->wakeIsPosted = core->in.hasNews = false;
	held = core->in.ring.length;
	uartChipUnlock(core);
	return held;
}

bool uartCoreNeedsCare(UartCore *core)
{
	bool needsCare;
	uartChipLock(core);
	needsCare = core->out.isWritable || mayBeInPause(core);
	uartChipUnlock(core);
	return needsCare;
}

uint32_t uartCoreHeld(UartCore *core)
{
	uint32_t held;
	uartChipLock(core);
	held = core->in.ring.length;
	uartChipUnlock(core);
	return held;
}

void uartCoreCollect(UartCore *core)
{
	uartChipLock(core);
	if (!core->times.pause && !core->in.throttled)
		uartChipEmptyFifo(core);
	uartChipUnlock(core);
}

uint32_t uartCoreTimePause(UartCore *core)
{
	UartReceiver *in = &core->in;
	uint32_t wait = 0;
	uartChipLock(core);
	/* With input in the FIFO an interrupt will come, and decide. */
	if (mayBeInPause(core) && !uartChipHasInput(core)) {
		/* A byte that began just in time is not in the FIFO until it has ended. */
		uint32_t needed = core->times.pause + (core->times.sixteenBytes >> 4), silent = uartChipMicroseconds(core) - in->lastByteAt;
		if (silent >= needed)
			putPause(core);
		else
			wait = needed - silent;
	}
	uartChipUnlock(core);
	return wait;
}

static bool isMark(const UartReceiver *in, uint32_t index)
{
	return in->markBits[index >> 3] & MARK_BIT(index);
}

static void release(UartCore *core, uint32_t count)
{
	UartReceiver *in = &core->in;
	in->ring.start = UART_INDEX(&in->ring, count);
	in->ring.length -= count;
	if (in->throttled && in->ring.length <= in->throttleAt / 2) {
		in->throttled = false;
		uartChipListen(core, true);
	}
}

uint32_t uartCoreRead(UartCore *core, uint8_t *to, uint32_t room)
{
	UartReceiver *in = &core->in;
	uint32_t count = room < UART_PIECE ? room : UART_PIECE, first, plain = 0;
	uartChipLock(core);
	count = count < in->ring.length ? count : in->ring.length;
	if (in->marks) {
		while (plain < count && !isMark(in, UART_INDEX(&in->ring, plain)))
			plain++;
		count = plain;
	}
	first = in->ring.size - in->ring.start;
	first = count < first ? count : first;
	memcpy(to, in->ring.slots + in->ring.start, first);
	if (first < count)
		memcpy(to + first, in->ring.slots, count - first);
	release(core, count);
	uartChipUnlock(core);
	return count;
}

UartMark uartCoreReadMark(UartCore *core, uint32_t *gapSize)
{
	UartReceiver *in = &core->in;
	UartMark mark = UART_NO_MARK;
	uint32_t slots = 1, at;
	*gapSize = 0;
	uartChipLock(core);
	if (in->ring.length && isMark(in, in->ring.start)) {
		mark = (UartMark)in->ring.slots[in->ring.start];
		if (mark == UART_GAP) {
			slots = GAP_SLOTS;
			for (at = GAP_SLOTS - 1; at; at--)
				*gapSize = *gapSize << 8 | in->ring.slots[UART_INDEX(&in->ring, at)];
			in->gapIsOpen &= in->gapAt != in->ring.start;
		}
		forgetMark(in, in->ring.start);
		release(core, slots);
	}
	uartChipUnlock(core);
	return mark;
}

bool uartCoreReadPause(UartCore *core)
{
	UartReceiver *in = &core->in;
	bool isPause;
	uartChipLock(core);
	isPause = in->ring.length && isMark(in, in->ring.start) && in->ring.slots[in->ring.start] == UART_PAUSE;
	if (isPause) {
		forgetMark(in, in->ring.start);
		release(core, 1);
	}
	uartChipUnlock(core);
	return isPause;
}
