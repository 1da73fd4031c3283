/* A UART and the far end of its line. Characters take their time on the wire, and move whole. */
#include <stdlib.h>
#include "model.h"

enum { FIFO = 0x00, INT_RAW = 0x04, INT_ST = 0x08, INT_ENA = 0x0c, INT_CLR = 0x10, DIVIDER = 0x14, STATUS = 0x1c,
	CONF0 = 0x20, CONF1 = 0x24, MEM_CONF = 0x60, STATE = 0x6c, CLOCK = 0x78, ID = 0x80 };
enum { INT_FULL = BIT(0), INT_ROOM = BIT(1), INT_PARITY = BIT(2), INT_FRAMING = BIT(3), INT_OVERFLOW = BIT(4),
	INT_BREAK = BIT(7), INT_TIMEOUT = BIT(8), INT_SENT = BIT(14) };
enum { PARITY_ODD = BIT(0), PARITY_ON = BIT(1), SOFTWARE_RTS = BIT(6), CTS_ON = BIT(15), RESET_INPUT = BIT(17),
	RESET_OUTPUT = BIT(18), INVERT_OUTPUT = BIT(22), DISCARD_DAMAGED = BIT(26) };
enum { RTS_ON = BIT(20), TIMEOUT_ON = BIT(21) };
enum { CRYSTAL_CLOCK = 3, TWO_STOP_BITS = 3, SENDING = 2 << 4 };
#define UART(offset) REG((port ? UART1 : UART0) + (offset))

void uartReset(Chip *chip, int port)
{
	chip->uarts[port] = (Uart){ .rtsPin = NO_PIN, .arrivesAt = NEVER, .leavesAt = NEVER, .breakSeenAt = NEVER };
	UART(DIVIDER) = 694;
	UART(CONF0) = 0x1c;
	UART(CONF1) = 96 << 9 | 96;
	UART(MEM_CONF) = 10 << 16;
}

UartFormat uartFormat(Chip *chip, int port)
{
	uint32_t conf = UART(CONF0);
	double divider = (FIELD(UART(DIVIDER), 0, 12) + FIELD(UART(DIVIDER), 20, 4) / 16.0) * (FIELD(UART(CLOCK), 12, 8) + 1);
	return (UartFormat){
		.baud = (FIELD(UART(CLOCK), 20, 2) == CRYSTAL_CLOCK ? 40e6 : 80e6) / divider,
		.dataBits = 5 + FIELD(conf, 2, 2),
		.stopBits = FIELD(conf, 4, 2) == TWO_STOP_BITS ? 2 : 1,
		.parity = !(conf & PARITY_ON) ? NO_PARITY : conf & PARITY_ODD ? ODD_PARITY : EVEN_PARITY
	};
}

static Cycles bitTimes(Chip *chip, int port, uint32_t count)
{
	return (Cycles)(count * (CPU_HZ / uartFormat(chip, port).baud) + 0.5);
}

static Cycles characterTime(Chip *chip, int port)
{
	UartFormat format = uartFormat(chip, port);
	return bitTimes(chip, port, 1 + format.dataBits + (format.parity != NO_PARITY) + format.stopBits);
}

static uint8_t dataBitsOf(Chip *chip, int port, uint32_t character)
{
	return FIELD(character, 0, uartFormat(chip, port).dataBits);
}

/* High asks the sender to stop. */
bool uartRts(Chip *chip, int port)
{
	return UART(CONF1) & RTS_ON ? chip->uarts[port].input.count > FIELD(UART(MEM_CONF), 7, 9) : !(UART(CONF0) & SOFTWARE_RTS);
}

static void updateRts(Chip *chip, int port)
{
	if (UART(CONF1) & RTS_ON)
		gpioUpdate(chip);
}

/* The FIFO holds no flags: an error only raises its interrupt. A break stores a zero, unless it counts as damaged too. */
static void receive(Chip *chip, int port, uint32_t character)
{
	Uart *uart = &chip->uarts[port];
	/* The matrix gives a constant to a receiver that has no pin. */
	if (inputPin(chip, DATA_SIGNAL(port)) == NO_PIN && inputSignal(chip, DATA_SIGNAL(port)))
		return;
	uart->receivedAt = chip->now;
	UART(INT_RAW) |= (character & FRAMING_ERROR ? INT_FRAMING : 0) | (character & PARITY_ERROR ? INT_PARITY : 0) |
		(character & BREAK ? INT_BREAK : 0);
	if (character & (FRAMING_ERROR | PARITY_ERROR) && UART(CONF0) & DISCARD_DAMAGED)
		return;
	if (uart->input.count < UART_FIFO_SIZE)
		fifoPut(&uart->input, dataBitsOf(chip, port, character));
	else {
		uart->overflowed++;
		UART(INT_RAW) |= INT_OVERFLOW;
	}
	updateRts(chip, port);
}

void uartQueue(Chip *chip, int port, const uint16_t *characters, size_t count, Cycles pause)
{
	Uart *uart = &chip->uarts[port];
	if (uart->arrived == uart->queued) {
		uart->arrived = uart->queued = 0;
		uart->silentSince = chip->now;
	}
	uart->queue = realloc(uart->queue, (uart->queued + count + 1) * sizeof(Queued));
	if (!uart->queue)
		abort();
	for (size_t i = 0; i < count; i++)
		uart->queue[uart->queued++] = (Queued){ characters[i], i ? 0 : pause };
}

static void updateFarEnd(Chip *chip, int port)
{
	Uart *uart = &chip->uarts[port];
	if (chip->now >= uart->arrivesAt) {
		uart->silentSince = uart->arrivesAt;
		uart->arrivesAt = NEVER;
		receive(chip, port, uart->queue[uart->arrived++].character);
	}
	if (uart->arrivesAt == NEVER && uart->arrived < uart->queued) {
		Cycles start = uart->silentSince + uart->queue[uart->arrived].pause;
		if (chip->now < start)
			wakeAt(chip, start);
		else if (uart->rtsPin == NO_PIN || !pinLevel(chip, uart->rtsPin))
			uart->arrivesAt = chip->now + characterTime(chip, port);
	}
	wakeAt(chip, uart->arrivesAt);
}

static void updateTransmitter(Chip *chip, int port)
{
	Uart *uart = &chip->uarts[port];
	if (chip->now >= uart->leavesAt) {
		uart->leavesAt = NEVER;
		if (!uart->output.count)
			UART(INT_RAW) |= INT_SENT;
		callWire(chip, "onCharacter", port, uart->leaving);
		if (uart->loopsBack)
			receive(chip, port, uart->leaving);
	}
	if (uart->leavesAt == NEVER && uart->output.count && !(UART(CONF0) & CTS_ON && inputSignal(chip, FLOW_SIGNAL(port)))) {
		uart->leaving = dataBitsOf(chip, port, fifoTake(&uart->output));
		uart->leavesAt = chip->now + characterTime(chip, port);
	}
	if (chip->now >= uart->breakSeenAt) {
		uart->breakSeenAt = NEVER;
		if (uart->loopsBack)
			receive(chip, port, BREAK);
	}
	wakeAt(chip, uart->leavesAt);
	wakeAt(chip, uart->breakSeenAt);
}

/* Silence is timed only while the FIFO holds something, and a start bit ends it. */
static void updateTimeout(Chip *chip, int port)
{
	Uart *uart = &chip->uarts[port];
	bool receiving = uart->arrivesAt != NEVER || (uart->loopsBack && uart->leavesAt != NEVER);
	if (!uart->input.count || !(UART(CONF1) & TIMEOUT_ON) || receiving)
		return;
	Cycles due = uart->receivedAt + bitTimes(chip, port, FIELD(UART(MEM_CONF), 16, 10));
	if (chip->now >= due)
		UART(INT_RAW) |= INT_TIMEOUT;
	else
		wakeAt(chip, due);
}

bool uartUpdate(Chip *chip, int port)
{
	Uart *uart = &chip->uarts[port];
	updateFarEnd(chip, port);
	updateTransmitter(chip, port);
	updateTimeout(chip, port);
	if (uart->input.count >= FIELD(UART(CONF1), 0, 9))
		UART(INT_RAW) |= INT_FULL;
	if (uart->output.count < FIELD(UART(CONF1), 9, 9))
		UART(INT_RAW) |= INT_ROOM;
	return UART(INT_RAW) & UART(INT_ENA);
}

uint32_t uartRead(Chip *chip, int port, uint32_t offset)
{
	Uart *uart = &chip->uarts[port];
	switch (offset) {
	case FIFO: {
		uint8_t byte = fifoTake(&uart->input);
		updateRts(chip, port);
		wakeAt(chip, chip->now);
		return byte;
	}
	case INT_ST: return UART(INT_RAW) & UART(INT_ENA);
	case STATUS: return uart->output.count << 16 | uart->input.count;
	case STATE: return uart->leavesAt == NEVER ? 0 : SENDING;
	case ID: return UART(ID) & ~BIT(31); /* settings are taken over at once */
	default: return UART(offset);
	}
}

/* Inverting an idle line holds it low. If that lasts for a character, it is a break. */
static void invertOutput(Chip *chip, int port, bool inverted)
{
	Uart *uart = &chip->uarts[port];
	if (uart->leavesAt != NEVER)
		fail(chip, "a break in the middle of a character");
	if (!inverted)
		callWire(chip, "onCharacter", port, uart->breakSeenAt == NEVER ? BREAK : FRAMING_ERROR);
	uart->breakSeenAt = inverted ? chip->now + characterTime(chip, port) : NEVER;
}

void uartWrote(Chip *chip, int port, uint32_t offset, uint32_t value, uint32_t before)
{
	Uart *uart = &chip->uarts[port];
	if (offset == FIFO && uart->output.count < UART_FIFO_SIZE)
		fifoPut(&uart->output, (uint8_t)value);
	else if (offset == INT_CLR)
		UART(INT_RAW) &= ~value;
	else if (offset == CONF0) {
		if (value & RESET_INPUT)
			uart->input.count = 0;
		if (value & RESET_OUTPUT)
			uart->output.count = 0;
		if ((value ^ before) & INVERT_OUTPUT)
			invertOutput(chip, port, value & INVERT_OUTPUT);
	}
	if (offset == CONF0 || offset == CONF1 || offset == MEM_CONF)
		gpioUpdate(chip);
}
