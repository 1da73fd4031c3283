/* The core's sending half: the ring, RS-485's driver, breaks, and the wait for the last bit. */
#include "uart-chip.h"

#include <string.h>

/* Turns the driver on or off. Whatever is in the receive FIFO at that moment came before the turn. */
static UART_RESIDENT void turnLine(UartCore *core, UartSending state)
{
	if (core->dropsEcho)
		uartChipEmptyFifo(core);
	core->out.echo = 0;
	core->out.state = state;
	uartChipEnableDriver(core, state != UART_IDLE);
}

static UART_RESIDENT void fillFifo(UartCore *core)
{
	UartRing *ring = &core->out.ring;
	while (ring->length && core->out.state <= UART_SENDING) {
		uint32_t offered = ring->size - ring->start, count;
		if (core->out.state == UART_IDLE)
			turnLine(core, UART_SENDING);
		offered = offered < ring->length ? offered : ring->length;
		count = uartChipSend(core, ring->slots + ring->start, offered);
		ring->start = UART_INDEX(ring, count);
		ring->length -= count;
		if (core->dropsEcho)
			core->out.echo += count;
		if (count < offered)
			break;
	}
}

/* Only the interrupt wakes the task, so it must come for whatever is waited for. */
static UART_RESIDENT void watch(UartCore *core)
{
	const UartTransmitter *out = &core->out;
	bool endMatters = core->hasDriverEnable || core->dropsEcho || out->writerWaits || out->drainWaits;
	uartChipWatch(core, out->state != UART_SENDING ? UART_WATCH_NOTHING
						: out->ring.length         ? UART_WATCH_ROOM
						: endMatters               ? UART_WATCH_SENT
												   : UART_WATCH_NOTHING);
}

UART_RESIDENT void uartCoreTransmit(UartCore *core)
{
	UartTransmitter *out = &core->out;
	fillFifo(core);
	if (out->state == UART_SENDING && !out->ring.length && uartChipHasSent(core))
		turnLine(core, UART_IDLE);
	if (out->writerWaits && out->ring.length <= out->ring.size >> 1) {
		out->writerWaits = false;
		out->isWritable = core->wakeIsDue = true;
	}
	if (out->drainWaits && out->state == UART_IDLE) {
		out->drainWaits = false;
		out->isWritable = core->wakeIsDue = true;
	}
	watch(core);
}

uint32_t uartCoreWrite(UartCore *core, const uint8_t *bytes, uint32_t count)
{
	UartRing *ring = &core->out.ring;
	uint32_t taken = 0, piece;
	do {
		uint32_t end;
		uartChipLock(core);
		if (!ring->length)
			ring->start = 0;
		end = UART_INDEX(ring, ring->length);
		piece = count - taken < UART_PIECE ? count - taken : UART_PIECE;
		piece = piece < ring->size - ring->length ? piece : ring->size - ring->length;
		piece = piece < ring->size - end ? piece : ring->size - end;
		memcpy(ring->slots + end, bytes + taken, piece);
		ring->length += piece;
		taken += piece;
		core->out.writerWaits |= !piece && count;
		fillFifo(core);
		watch(core);
		uartChipUnlock(core);
	} while (piece && taken < count);
	return taken;
}

bool uartCoreDrain(UartCore *core)
{
	UartTransmitter *out = &core->out;
	bool drained;
	uartChipLock(core);
	/* Where the line must be turned, the interrupt says when that is done. */
	drained = out->state == UART_IDLE ||
			  (out->state == UART_SENDING && !out->ring.length && !core->hasDriverEnable && !core->dropsEcho && uartChipHasSent(core));
	out->drainWaits |= !drained;
	watch(core);
	uartChipUnlock(core);
	return drained;
}

void uartCoreBeginBreak(UartCore *core, uint32_t microseconds)
{
	uartChipLock(core);
	turnLine(core, UART_IN_BREAK);
	uartChipSetBreak(core, true);
	core->out.stateEndsAt = uartChipMicroseconds(core) + microseconds;
	watch(core);
	uartChipUnlock(core);
}

uint32_t uartCoreTimeBreak(UartCore *core)
{
	UartTransmitter *out = &core->out;
	int32_t wait = 0;
	uartChipLock(core);
	if (out->state >= UART_IN_BREAK) {
		uint32_t now = uartChipMicroseconds(core);
		wait = (int32_t)(out->stateEndsAt - now);
		if (wait <= 0 && out->state == UART_IN_BREAK) {
			/* A receiver must see the line high before the next start bit. */
			uartChipSetBreak(core, false);
			wait = (int32_t)(core->times.sixteenBytes >> 4) + 1;
			out->stateEndsAt = now + (uint32_t)wait;
			out->state = UART_AFTER_BREAK;
		}
		else if (wait <= 0) {
			wait = 0;
			turnLine(core, UART_SENDING);
			fillFifo(core);
			watch(core);
		}
	}
	uartChipUnlock(core);
	return (uint32_t)wait;
}

bool uartCoreTakeWritable(UartCore *core)
{
	bool isWritable;
	uartChipLock(core);
	isWritable = core->out.isWritable;
	core->out.isWritable = false;
	uartChipUnlock(core);
	return isWritable;
}
