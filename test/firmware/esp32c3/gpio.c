/* The pins, and the matrix that routes signals to them. They raise no interrupts. */
#include "model.h"

enum { OUT = 0x04, OUT_SET = 0x08, OUT_CLEAR = 0x0c, ENABLE = 0x20, ENABLE_SET = 0x24, ENABLE_CLEAR = 0x28, IN = 0x3c,
	INPUT_ROUTES = 0x154, OUTPUT_ROUTES = 0x554 };
enum { THROUGH_MATRIX = BIT(6), CONSTANT_HIGH = 0x1e, PLAIN_OUTPUT = 128, PULL_UP = BIT(8) };
#define PINS(offset) REG(GPIO + (offset))

bool pinLevel(Chip *chip, int pin)
{
	if (chip->driven & BIT(pin))
		return chip->drivenLevels & BIT(pin);
	return chip->forced & BIT(pin) ? chip->forcedLevels & BIT(pin) : REG(IO_MUX + 4 + 4 * pin) & PULL_UP;
}

int inputPin(Chip *chip, uint32_t signal)
{
	uint32_t route = PINS(INPUT_ROUTES + 4 * signal);
	return route & THROUGH_MATRIX && route % 32 < PIN_COUNT ? (int)(route % 32) : NO_PIN;
}

bool inputSignal(Chip *chip, uint32_t signal)
{
	int pin = inputPin(chip, signal);
	uint32_t route = PINS(INPUT_ROUTES + 4 * signal);
	return pin == NO_PIN ? route & THROUGH_MATRIX && route % 32 == CONSTANT_HIGH : pinLevel(chip, pin);
}

int outputPin(Chip *chip, uint32_t signal)
{
	for (int pin = 0; pin < PIN_COUNT; pin++)
		if (PINS(ENABLE) & BIT(pin) && FIELD(PINS(OUTPUT_ROUTES + 4 * pin), 0, 8) == signal)
			return pin;
	return NO_PIN;
}

/* Tells the wires of each plain output or RTS that has changed, or has begun to drive. */
void gpioUpdate(Chip *chip)
{
	for (int pin = 0; pin < PIN_COUNT; pin++) {
		uint32_t signal = FIELD(PINS(OUTPUT_ROUTES + 4 * pin), 0, 8);
		bool isRts = signal == FLOW_SIGNAL(0) || signal == FLOW_SIGNAL(1);
		bool level = isRts ? uartRts(chip, signal == FLOW_SIGNAL(1)) : PINS(OUT) & BIT(pin);
		if (!(PINS(ENABLE) & BIT(pin)) || !(isRts || signal == PLAIN_OUTPUT))
			chip->driven &= ~BIT(pin);
		else if (!(chip->driven & BIT(pin)) || level != pinLevel(chip, pin)) {
			chip->driven |= BIT(pin);
			chip->drivenLevels = (chip->drivenLevels & ~BIT(pin)) | level << pin;
			callWire(chip, "onPin", pin, level);
		}
	}
}

uint32_t gpioRead(Chip *chip, uint32_t offset)
{
	uint32_t levels = 0;
	if (offset != IN)
		return PINS(offset);
	for (int pin = 0; pin < PIN_COUNT; pin++)
		levels |= pinLevel(chip, pin) << pin;
	return levels;
}

void gpioWrote(Chip *chip, uint32_t offset, uint32_t value)
{
	if (offset == OUT_SET || offset == ENABLE_SET) {
		PINS(offset - 4) |= value;
		PINS(offset) = 0;
	}
	if (offset == OUT_CLEAR || offset == ENABLE_CLEAR) {
		PINS(offset - 8) &= ~value;
		PINS(offset) = 0;
	}
	gpioUpdate(chip);
}
