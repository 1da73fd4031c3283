/* The system timer: two counters at 16 MHz and three alarms. It gives FreeRTOS its tick, and esp_timer its time. */
#include "model.h"

enum { CONF = 0x00, SNAPSHOT = 0x04, START_VALUE = 0x0c, TARGET = 0x1c, TARGET_CONF = 0x34, VALUE = 0x40,
	TARGET_LOAD = 0x50, COUNTER_LOAD = 0x5c, INT_ENA = 0x64, INT_RAW = 0x68, INT_CLR = 0x6c, INT_ST = 0x70 };
enum { CYCLES_PER_COUNT = CPU_HZ / 16000000, SNAPSHOT_VALID = BIT(29), PERIODIC = BIT(30) };
#define TIMER(offset) REG(SYSTIMER + (offset))

static uint64_t count(Chip *chip, uint32_t counter)
{
	return chip->now / CYCLES_PER_COUNT + chip->timer.offsets[counter];
}

static uint64_t pair(Chip *chip, uint32_t offset)
{
	return (uint64_t)TIMER(offset) << 32 | TIMER(offset + 4);
}

static void arm(Chip *chip, uint32_t alarm)
{
	uint32_t conf = TIMER(TARGET_CONF + 4 * alarm);
	chip->timer.targets[alarm] = conf & PERIODIC ? count(chip, conf >> 31) + FIELD(conf, 0, 26) : pair(chip, TARGET + 8 * alarm);
	chip->timer.armed[alarm] = true;
}

uint32_t timerRead(Chip *chip, uint32_t offset)
{
	if (offset == SNAPSHOT || offset == SNAPSHOT + 4)
		return SNAPSHOT_VALID;
	return offset == INT_ST ? TIMER(INT_RAW) & TIMER(INT_ENA) : TIMER(offset);
}

void timerWrote(Chip *chip, uint32_t offset, uint32_t value, uint32_t before)
{
	for (uint32_t counter = 0; counter < 2; counter++)
		if (offset == SNAPSHOT + 4 * counter) {
			TIMER(VALUE + 8 * counter) = count(chip, counter) >> 32;
			TIMER(VALUE + 8 * counter + 4) = (uint32_t)count(chip, counter);
		}
		else if (offset == COUNTER_LOAD + 4 * counter)
			chip->timer.offsets[counter] = pair(chip, START_VALUE + 8 * counter) - chip->now / CYCLES_PER_COUNT;
	for (uint32_t alarm = 0; alarm < 3; alarm++)
		if (offset == TARGET_LOAD + 4 * alarm || (offset == TARGET_CONF + 4 * alarm && value & ~before & PERIODIC))
			arm(chip, alarm);
	if (offset == INT_CLR) {
		TIMER(INT_RAW) &= ~value;
		TIMER(INT_CLR) = 0;
	}
}

uint32_t timerUpdate(Chip *chip)
{
	SystemTimer *timer = &chip->timer;
	for (uint32_t alarm = 0; alarm < 3; alarm++) {
		if (!timer->armed[alarm] || !(TIMER(CONF) & BIT(24 - alarm)))
			continue;
		uint32_t conf = TIMER(TARGET_CONF + 4 * alarm);
		uint64_t now = count(chip, conf >> 31);
		if (now >= timer->targets[alarm]) {
			TIMER(INT_RAW) |= BIT(alarm);
			timer->armed[alarm] = conf & PERIODIC;
			timer->targets[alarm] += FIELD(conf, 0, 26);
		}
		if (timer->armed[alarm])
			wakeAt(chip, chip->now + (timer->targets[alarm] > now ? timer->targets[alarm] - now : 1) * CYCLES_PER_COUNT);
	}
	return TIMER(INT_RAW) & TIMER(INT_ENA) & 7;
}
