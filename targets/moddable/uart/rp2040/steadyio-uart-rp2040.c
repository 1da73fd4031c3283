/* The UART driver's layer for the RP2040, whose UARTs are Arm PL011s, on pico-sdk. uart-chip.h states each contract. */
#include "../uart-chip.h"

#include "xsmc.h"
#include "xsHost.h"

#include "hardware/clocks.h"
#include "hardware/gpio.h"
#include "hardware/irq.h"
#include "hardware/sync.h"
#include "hardware/timer.h"
#include "hardware/uart.h"

enum {
	FIFO_SIZE = 32,
	/* The PL011's receive timeout is fixed. */
	TIMEOUT_BITS = 32,
	/* Values of the FIFO level register. Receive levels are 4, 8 and 16 bytes. */
	EIGHTH_FULL = 0, QUARTER_FULL = 1, HALF_FULL = 2,
	WAKE_RETRY_US = 500,
	RECEIVER_INTERRUPTS = UART_UARTIMSC_RXIM_BITS | UART_UARTIMSC_RTIM_BITS,
	TRANSMITTER_INTERRUPTS = UART_UARTIMSC_TXIM_BITS | UART_UARTIMSC_CTSMIM_BITS,
	SYMBOL_BITS = UART_UARTDR_DATA_BITS | UART_UARTDR_FE_BITS | UART_UARTDR_PE_BITS | UART_UARTDR_BE_BITS
};

_Static_assert(UART_SYMBOL_FRAMING == UART_UARTDR_FE_BITS && UART_SYMBOL_PARITY == UART_UARTDR_PE_BITS &&
	UART_SYMBOL_BREAK == UART_UARTDR_BE_BITS, "the data register is a symbol as it stands");

/* GPIOs come in fours, in this order, and each four belongs to one UART. */
enum { TRANSMIT, RECEIVE, CTS, RTS, SIGNAL_COUNT };

typedef struct {
	UartCore core;
	uart_inst_t *uart;
	void *machine;
	int32_t pins[SIGNAL_COUNT], driverEnable;
	uint32_t receiveLevel, characterBits, characterUs;
	/* When the transmit FIFO will be empty at the earliest. */
	uint32_t sentAt;
	uint32_t interruptsBeforeLock;
	/* The PL011 has no interrupt for the last stop bit, so a timer alarm looks for it. */
	int alarm;
	UartWatch watch;
	bool owesWake;
} Port;

static Port ports[NUM_UARTS];

static Port *portOf(UartCore *core)
{
	return (Port *)core;
}

static uart_hw_t *registersOf(UartCore *core)
{
	return uart_get_hw(portOf(core)->uart);
}

void uartChipLock(UartCore *core)
{
	uint32_t interrupts = save_and_disable_interrupts();
	portOf(core)->interruptsBeforeLock = interrupts;
}

void uartChipUnlock(UartCore *core)
{
	restore_interrupts(portOf(core)->interruptsBeforeLock);
}

uint32_t uartChipMicroseconds(UartCore *core)
{
	(void)core;
	return time_us_32();
}

void *uartChipAllocate(size_t size)
{
#if SFE_ALLOC
	return c_malloc(size);
#else
	/* pico-sdk wraps newlib's malloc in one that panics where memory is short. */
	extern void *__real_malloc(size_t size);
	return __real_malloc(size);
#endif
}

bool uartChipHasInput(UartCore *core)
{
	return uart_is_readable(portOf(core)->uart);
}

void uartChipListen(UartCore *core, bool on)
{
	hw_write_masked(&registersOf(core)->imsc, on ? RECEIVER_INTERRUPTS : 0, RECEIVER_INTERRUPTS);
}

static void receive(UartCore *core, uint32_t most, bool timedOut)
{
	uart_inst_t *uart = portOf(core)->uart;
	uart_hw_t *registers = uart_get_hw(uart);
	uint16_t symbols[FIFO_SIZE + 1];
	uint32_t count = 0;
	bool overflowed;

	if (!uart_is_readable(uart))
		return;
	/*
	 * Only a full FIFO overflows, and it has room from the first read on. So a loss that shows after that read lies
	 * just behind FIFO_SIZE symbols. The data register's own flag would tell of it only once another byte had come.
	 */
	symbols[count++] = registers->dr & SYMBOL_BITS;
	overflowed = registers->ris & UART_UARTRIS_OERIS_BITS;
	if (overflowed)
		most = FIFO_SIZE;
	while (count < most && uart_is_readable(uart))
		symbols[count++] = registers->dr & SYMBOL_BITS;
	if (overflowed) {
		registers->icr = UART_UARTICR_OEIC_BITS;
		symbols[count++] = UART_SYMBOL_OVERFLOW;
	}
	uartCoreReceive(core, symbols, count, timedOut);
}

void uartChipEmptyFifo(UartCore *core)
{
	receive(core, FIFO_SIZE, false);
}

bool uartChipHasSent(UartCore *core)
{
	return !(registersOf(core)->fr & UART_UARTFR_BUSY_BITS);
}

/* How much longer the transmitter is sure to be busy. */
static uint32_t busyUs(const Port *port)
{
	uint32_t left = port->sentAt - time_us_32();
	return left <= (FIFO_SIZE + 1) * port->characterUs ? left : 0;
}

uint32_t uartChipSend(UartCore *core, const uint8_t *bytes, uint32_t count)
{
	Port *port = portOf(core);
	uart_inst_t *uart = port->uart;
	uint32_t startAt = time_us_32() + (uartChipHasSent(core) ? 0 : busyUs(port)), sent = 0;

	while (sent < count && uart_is_writable(uart))
		uart_get_hw(uart)->dr = bytes[sent++];
	port->sentAt = startAt + sent * port->characterUs;
	return sent;
}

static void setAlarm(const Port *port, uint32_t afterUs)
{
	if (hardware_alarm_set_target(port->alarm, make_timeout_time_us(afterUs)))
		hardware_alarm_force_irq(port->alarm);
}

void uartChipWatch(UartCore *core, UartWatch watch)
{
	Port *port = portOf(core);
	uart_hw_t *registers = registersOf(core);
	uint32_t interrupts = watch == UART_WATCH_ROOM ? UART_UARTIMSC_TXIM_BITS : 0;

	port->watch = watch;
	if (watch == UART_WATCH_SENT) {
		registers->icr = UART_UARTICR_CTSMIC_BITS;
		/* The far end can hold bytes back for any time, so that is waited out rather than polled. */
		if (port->pins[CTS] != UART_UNSET && !(registers->fr & (UART_UARTFR_CTS_BITS | UART_UARTFR_TXFE_BITS)))
			interrupts = UART_UARTIMSC_CTSMIM_BITS;
		else
			setAlarm(port, MAX(busyUs(port), port->characterUs / 4));
	}
	hw_write_masked(&registers->imsc, interrupts, TRANSMITTER_INTERRUPTS);
}

void uartChipEnableDriver(UartCore *core, bool on)
{
	if (portOf(core)->driverEnable != UART_UNSET)
		gpio_put(portOf(core)->driverEnable, on);
}

void uartChipSetBreak(UartCore *core, bool on)
{
	/* uart_set_break would stop the receiver too, for a character and a half. */
	if (portOf(core)->pins[TRANSMIT] != UART_UNSET)
		gpio_set_outover(portOf(core)->pins[TRANSMIT], on ? GPIO_OVERRIDE_LOW : GPIO_OVERRIDE_NORMAL);
}

static void handle(Port *port, bool isAlarm)
{
	UartCore *core = &port->core;
	uint32_t raised;

	uartChipLock(core);
	raised = registersOf(core)->mis;
	if (raised & UART_UARTMIS_RTMIS_BITS) {
		registersOf(core)->icr = UART_UARTICR_RTIC_BITS;
		receive(core, FIFO_SIZE, true);
	}
	else if (raised & UART_UARTMIS_RXMIS_BITS)
		receive(core, port->receiveLevel - 1, false);
	if ((raised & TRANSMITTER_INTERRUPTS) || (isAlarm && port->watch == UART_WATCH_SENT))
		uartCoreTransmit(core);
	/* All of the SDK's interrupts share four messages, and its queue has no lock of its own. */
	if (uartCoreTakeWake(core) || port->owesWake) {
		port->owesWake = modMessagePostToMachineFromISR(port->machine, uartDeliver, core) != 0;
		if (port->owesWake)
			setAlarm(port, port->watch == UART_WATCH_SENT ? port->characterUs / 2 : WAKE_RETRY_US);
	}
	uartChipUnlock(core);
}

static void onUartInterrupt(void)
{
	handle(&ports[__get_current_exception() - VTABLE_FIRST_IRQ - UART0_IRQ], false);
}

static void onAlarm(uint alarm)
{
	handle(ports[0].uart && ports[0].alarm == (int)alarm ? &ports[0] : &ports[1], true);
}

/* Within the divisor's range, its 64ths meet any rate to 0.8%. */
static const char *refusalOfBaud(uint32_t baud)
{
	uint32_t highest = clock_get_hz(clk_peri) / 16;
	return baud > highest || baud <= highest / 0xffff ? "baud is outside what the UART's clock can be divided to" : NULL;
}

static void noteBaud(Port *port, uint32_t baud)
{
	port->characterUs = MAX(1, 1000000 * port->characterBits / baud);
}

const char *uartChipSetBaud(UartCore *core, uint32_t baud)
{
	const char *refusal = refusalOfBaud(baud);
	if (!refusal)
		noteBaud(portOf(core), uart_set_baudrate(portOf(core)->uart, baud));
	return refusal;
}

uint32_t uartChipSetTiming(UartCore *core, uint32_t level, uint32_t idleBits)
{
	uint32_t choice = level >= 16 ? HALF_FULL : level >= 8 ? QUARTER_FULL : EIGHTH_FULL;
	(void)idleBits;
	uartChipLock(core);
	portOf(core)->receiveLevel = 4u << choice;
	registersOf(core)->ifls = choice << UART_UARTIFLS_RXIFLSEL_LSB | QUARTER_FULL << UART_UARTIFLS_TXIFLSEL_LSB;
	uartChipUnlock(core);
	return TIMEOUT_BITS;
}

static int32_t uartOfPin(int32_t pin)
{
	return (pin + 4) / 8 % 2;
}

static const char *refusalOfPins(const int32_t *pins, int32_t number)
{
	static const char *const refusals[SIGNAL_COUNT] = {
		"transmit must be GPIO 0, 12, 16 or 28 (port 0), or 4, 8, 20 or 24 (port 1), on the other pins' port",
		"receive must be GPIO 1, 13, 17 or 29 (port 0), or 5, 9, 21 or 25 (port 1)",
		"cts must be GPIO 2, 14 or 18 (port 0), or 6, 10, 22 or 26 (port 1), on the other pins' port",
		"rts must be GPIO 3, 15 or 19 (port 0), or 7, 11, 23 or 27 (port 1), on the other pins' port"
	};
	/* From RECEIVE on, because that pin chooses the port. */
	for (int i = 0; i < SIGNAL_COUNT; i++) {
		int32_t signal = (RECEIVE + i) % SIGNAL_COUNT, pin = pins[signal];
		if (pin != UART_UNSET && (pin >= (int32_t)NUM_BANK0_GPIOS || pin % SIGNAL_COUNT != signal || uartOfPin(pin) != number))
			return refusals[signal];
	}
	return NULL;
}

static void connectPins(const Port *port)
{
	for (int signal = 0; signal < SIGNAL_COUNT; signal++) {
		if (port->pins[signal] == UART_UNSET)
			continue;
		/* Pins are pulled down at reset, which on a line that nothing drives is a break. */
		if (signal != CTS)
			gpio_pull_up(port->pins[signal]);
		gpio_set_function(port->pins[signal], GPIO_FUNC_UART);
	}
	if (port->driverEnable != UART_UNSET) {
		gpio_init(port->driverEnable);
		gpio_set_dir(port->driverEnable, GPIO_OUT);
	}
}

const char *uartChipOpen(const UartSettings *settings, void *machine, UartCore **core)
{
	static const uart_parity_t parities[] = {
		[UART_NO_PARITY] = UART_PARITY_NONE, [UART_EVEN_PARITY] = UART_PARITY_EVEN, [UART_ODD_PARITY] = UART_PARITY_ODD
	};
	const int32_t pins[SIGNAL_COUNT] = { settings->transmit, settings->receive, settings->cts, settings->rts };
	const int32_t number = uartOfPin(pins[RECEIVE] != UART_UNSET ? pins[RECEIVE] : pins[TRANSMIT]);
	uart_inst_t *uart = uart_get_instance(number);
	Port *port = &ports[number];
	const char *refusal;

	if ((refusal = refusalOfPins(pins, number)) || (refusal = refusalOfBaud(settings->baud)))
		return refusal;
	if (settings->driverEnable >= (int32_t)NUM_BANK0_GPIOS)
		return "driverEnable must be one of the chip's own GPIOs";
	if (settings->port != UART_UNSET && settings->port != number)
		return number ? "port must be 1 for these pins" : "port must be 0 for these pins";
	if (irq_get_exclusive_handler(UART_IRQ_NUM(uart)))
		return "the port of these pins is in use";
	if ((port->alarm = hardware_alarm_claim_unused(false)) < 0)
		return "the port needs a timer alarm, and all are in use";

	port->uart = uart;
	port->machine = machine;
	c_memcpy(port->pins, pins, sizeof(pins));
	port->driverEnable = settings->driverEnable;
	port->characterBits = 1 + settings->dataBits + (settings->parity != UART_NO_PARITY) + settings->stopBits;
	port->watch = UART_WATCH_NOTHING;
	port->owesWake = false;
	noteBaud(port, uart_init(uart, settings->baud));
	uart_set_format(uart, settings->dataBits, settings->stopBits, parities[settings->parity]);
	uart_set_hw_flow(uart, pins[CTS] != UART_UNSET, pins[RTS] != UART_UNSET);
	connectPins(port);

	*core = &port->core;
	uartCoreReset(*core, FIFO_SIZE);
	hardware_alarm_set_callback(port->alarm, onAlarm);
	irq_set_exclusive_handler(UART_IRQ_NUM(uart), onUartInterrupt);
	irq_set_enabled(UART_IRQ_NUM(uart), true);
	return NULL;
}

void uartChipClose(UartCore *core)
{
	Port *port = portOf(core);

	irq_set_enabled(UART_IRQ_NUM(port->uart), false);
	irq_remove_handler(UART_IRQ_NUM(port->uart), onUartInterrupt);
	hardware_alarm_set_callback(port->alarm, NULL);
	hardware_alarm_cancel(port->alarm);
	hardware_alarm_unclaim(port->alarm);
	uartChipEnableDriver(core, false);
	if (port->driverEnable != UART_UNSET)
		gpio_deinit(port->driverEnable);
	for (int signal = 0; signal < SIGNAL_COUNT; signal++)
		if (port->pins[signal] != UART_UNSET)
			gpio_deinit(port->pins[signal]);
	uart_deinit(port->uart);
	port->uart = NULL;
}
