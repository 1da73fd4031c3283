/* The registers that start-up code waits for or measures clocks with. Whatever it starts is done at once. */
#include <stdlib.h>
#include "model.h"

enum { RMT_RAW = RMT + 0x38, RMT_STATUS = RMT + 0x3c, RMT_ENABLED = RMT + 0x40, RMT_CLEAR = RMT + 0x44 };
enum { RTC_HZ = 136000, CRYSTAL_HZ = 40000000, FAST_RC_DIVIDED_HZ = 68400 };

/* Crystal cycles in as many cycles of a slow clock as `conf` asks for. */
static uint32_t calibration(uint32_t conf)
{
	return FIELD(conf, 16, 15) * (CRYSTAL_HZ / (FIELD(conf, 13, 2) == 1 ? FAST_RC_DIVIDED_HZ : RTC_HZ)) << 7;
}

uint32_t systemRead(Chip *chip, uint32_t place)
{
	uint32_t value = REG(place);
	switch (place) {
	case TIMER_GROUP0 + 0x68: return value | BIT(15); /* calibration ready */
	case TIMER_GROUP0 + 0x6c: return calibration(REG(place - 4));
	case TIMER_GROUP0 + 0x80: return value & ~BIT(0); /* and not timed out */
	case RTC_CNTL + 0x10: return (uint32_t)(chip->now / (CPU_HZ / RTC_HZ));
	case RTC_CNTL + 0x38: return 1; /* reset by power-on */
	case EFUSE + 0x50: return 3 << 18; /* revision 3 */
	case ANALOG_I2C: case ANALOG_I2C + 4: return value & ~BIT(25); /* not busy */
	case ANALOG_I2C + 0x40: return value | BIT(24); /* PLL calibrated */
	case USB_SERIAL + 4: return BIT(1); /* room to send */
	case SYSCON + 0xb0: return (uint32_t)rand();
	case CACHE + 0x1c: return value | BIT(2); /* lock done */
	case CACHE + 0x28: case CACHE + 0x34: return (value & ~BIT(0)) | BIT(1); /* sync and preload done */
	case CACHE + 0x40: return value | BIT(3); /* autoload done */
	case CACHE + 0xb0: return 1; /* idle */
	case CACHE + 0xcc: return (value & ~BIT(2)) | (value & 1) << 2; /* frozen as asked */
	case RMT_STATUS: return REG(RMT_RAW) & REG(RMT_ENABLED);
	default: return value;
	}
}

void systemWrote(Chip *chip, uint32_t place, uint32_t value)
{
	if (place == RTC_CNTL && value & (BIT(31) | BIT(5)))
		fail(chip, "a restart");
	/* The SDK drives the board's LED through the RMT. */
	if ((place == RMT + 0x10 || place == RMT + 0x14) && value & BIT(0)) {
		REG(RMT_RAW) |= BIT((place - RMT - 0x10) / 4);
		REG(place) &= ~BIT(0);
	}
	if (place == RMT_CLEAR)
		REG(RMT_RAW) &= ~value;
}

bool rmtUpdate(Chip *chip)
{
	return systemRead(chip, RMT_STATUS);
}
