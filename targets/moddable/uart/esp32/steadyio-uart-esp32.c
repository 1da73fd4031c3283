/*
 * The UART driver's layer for the ESP32 family. ESP-IDF's driver sets a UART up, and its HAL moves the bytes.
 *
 * While flash is erased or written the cache is off. So the handler is in IRAM, and calls only the HAL functions that
 * are always inlined. The SDK's way to reach a machine lies in flash, so a small task does that for it.
 */
/* The host without the engine's internals. */
#define __XS6PLATFORMMINIMAL__
#include "xs.h"
#include "xsHost.h"

#include "../uart-chip.h"

#include "driver/gpio.h"
#include "driver/uart.h"
#include "esp_heap_caps.h"
#include "esp_intr_alloc.h"
#include "esp_rom_gpio.h"
#include "esp_timer.h"
#include "hal/gpio_ll.h"
#include "hal/uart_ll.h"
#include "hal/uart_periph.h"
#include "soc/gpio_pins.h"
#include "soc/gpio_sig_map.h"

enum {
	FIFO_SIZE = SOC_UART_FIFO_LEN,
	/* What is left to send when the transmitter asks for more, and what a sender may still add after RTS has risen. */
	FIFO_MARGIN = FIFO_SIZE / 4,
	/* Below this the divider overflows. Up to SOC_UART_BITRATE_MAX its sixteenths keep the rate within 1%. */
	SLOWEST_BAUD = 80,
	RELAY_STACK = 2048,
	/* Above the SDK's machines, and below the radio. */
	RELAY_PRIORITY = 10
};

enum {
	DATA_EVENTS = UART_INTR_RXFIFO_FULL | UART_INTR_RXFIFO_TOUT,
	FAULT_EVENTS = UART_INTR_FRAM_ERR | UART_INTR_PARITY_ERR | UART_INTR_BRK_DET | UART_INTR_RXFIFO_OVF,
	TRANSMIT_EVENTS = UART_INTR_TXFIFO_EMPTY | UART_INTR_TX_DONE
};

typedef struct {
	UartCore core;
	/* NULL while the port is closed. */
	intr_handle_t interrupt;
	uart_dev_t *hardware;
	portMUX_TYPE lock;
	TaskHandle_t relay;
	xsMachine *machine;
	UartSettings settings;
	bool isListening, hasFaults;
	/* The FIFO has no flags. These are those of the symbols that belong before each of its bytes, shifted down. */
	uint8_t faults[FIFO_SIZE + 1];
	uint16_t symbols[2 * FIFO_SIZE + 2];
} Port;

static Port ports[SOC_UART_HP_NUM];
static const char badBaud[] = "baud is beyond what this chip's UART can do";

/*
 * Returns how many bytes the FIFO holds. A damaged byte is not stored, so its place is behind them all: that is exact
 * if the handler runs before the next byte has ended.
 */
static UART_RESIDENT uint32_t placeFaults(Port *port)
{
	uint32_t length = uart_ll_get_rxfifo_len(port->hardware);
	uint32_t events = uart_ll_get_intsts_mask(port->hardware) & FAULT_EVENTS;
	if (!events)
		return length;
	length = uart_ll_get_rxfifo_len(port->hardware);
	uart_ll_clr_intsts_mask(port->hardware, events);
	port->hasFaults = true;
	port->faults[length] |= ((events & UART_INTR_FRAM_ERR ? UART_SYMBOL_FRAMING : 0) |
							 (events & UART_INTR_PARITY_ERR ? UART_SYMBOL_PARITY : 0) |
							 (events & UART_INTR_BRK_DET ? UART_SYMBOL_BREAK : 0)) >> 8;
	/* A full FIFO is always read whole. So if this one is not full, it overflowed just before that read. */
	if (events & UART_INTR_RXFIFO_OVF)
		port->faults[length == FIFO_SIZE ? FIFO_SIZE : 0] |= UART_SYMBOL_OVERFLOW >> 8;
	return length;
}

/* Appends the symbols of the faults at `place`, and returns the new end. */
static UART_RESIDENT uint16_t *takeFaults(Port *port, uint32_t place, uint16_t *end)
{
	uint16_t flags = port->faults[place] << 8;
	port->faults[place] = 0;
	/* A break that was not taken for a framing error has left its zero in the FIFO. */
	if ((flags & (UART_SYMBOL_BREAK | UART_SYMBOL_FRAMING | UART_SYMBOL_PARITY)) == UART_SYMBOL_BREAK && place && !end[-1])
		end--;
	if (flags & UART_SYMBOL_OVERFLOW)
		*end++ = UART_SYMBOL_OVERFLOW;
	if (flags & ~UART_SYMBOL_OVERFLOW)
		*end++ = flags & ~UART_SYMBOL_OVERFLOW;
	return end;
}

/* Appends bytes of the FIFO, and returns the new end. */
static UART_RESIDENT uint16_t *takeBytes(uart_dev_t *hardware, uint32_t count, uint16_t *end)
{
	const uint16_t *stop = end + count;
	while (end != stop) {
		uint8_t byte;
		uart_ll_read_rxfifo(hardware, &byte, 1);
		*end++ = byte;
	}
	return end;
}

static UART_RESIDENT void receive(Port *port, bool leavesOne, bool timedOut)
{
	const uint32_t length = placeFaults(port);
	uint16_t *end = port->symbols;
	if (!port->hasFaults)
		end = takeBytes(port->hardware, length - (leavesOne && length && length < FIFO_SIZE), end);
	else
		for (uint32_t place = 0; place <= length; place++)
			end = takeBytes(port->hardware, place < length, takeFaults(port, place, end));
	port->hasFaults = false;
	uart_ll_clr_intsts_mask(port->hardware, DATA_EVENTS);
	uartCoreReceive(&port->core, port->symbols, (uint32_t)(end - port->symbols), timedOut);
}

static UART_RESIDENT void onInterrupt(void *argument)
{
	Port *port = argument;
	BaseType_t relayIsNext = pdFALSE;
	portENTER_CRITICAL_ISR(&port->lock);
	uint32_t events = uart_ll_get_intsts_mask(port->hardware);
	bool timedOut = events & UART_INTR_RXFIFO_TOUT;
	if (!port->isListening)
		placeFaults(port);
	else if (events & (DATA_EVENTS | FAULT_EVENTS) || port->hasFaults)
		receive(port, !timedOut, timedOut);
	if (events & TRANSMIT_EVENTS)
		uartCoreTransmit(&port->core);
	bool wake = uartCoreTakeWake(&port->core);
	portEXIT_CRITICAL_ISR(&port->lock);
	if (wake)
		vTaskNotifyGiveFromISR(port->relay, &relayIsNext);
	if (relayIsNext)
		portYIELD_FROM_ISR();
}

static void relay(void *argument)
{
	Port *port = argument;
	for (;;) {
		ulTaskNotifyTake(pdTRUE, portMAX_DELAY);
		while (modMessagePostToMachine(port->machine, NULL, 0, uartDeliver, &port->core))
			vTaskDelay(1);
	}
}

static bool isPossibleBaud(uint32_t baud)
{
	return baud >= SLOWEST_BAUD && baud <= SOC_UART_BITRATE_MAX;
}

static bool isOutputOrUnset(int32_t pin)
{
	return pin == UART_UNSET || GPIO_IS_VALID_OUTPUT_GPIO(pin);
}

static bool isInputOrUnset(int32_t pin)
{
	return pin == UART_UNSET || GPIO_IS_VALID_GPIO(pin);
}

static const char *checkSettings(const UartSettings *settings)
{
	if (settings->port >= SOC_UART_HP_NUM) return "port is not one of this chip's UARTs";
	if (!isInputOrUnset(settings->receive)) return "receive is not a pin of this chip";
	if (!isInputOrUnset(settings->cts)) return "cts is not a pin of this chip";
	if (!isOutputOrUnset(settings->transmit)) return "transmit is not a pin that can be an output";
	if (!isOutputOrUnset(settings->rts)) return "rts is not a pin that can be an output";
	if (!isOutputOrUnset(settings->driverEnable)) return "driverEnable is not a pin that can be an output";
	return isPossibleBaud(settings->baud) ? NULL : badBaud;
}

/* The debugger uses ESP-IDF's driver. The SDK's Serial shows only in that it has the interrupt. */
static bool claim(uart_port_t number)
{
	Port *port = &ports[number];
	if (port->interrupt || uart_is_driver_installed(number))
		return false;
	/* The highest level that C may use keeps a fault's place exact while other handlers run. */
	const int source = uart_periph_signal[number].irq, flags = ESP_INTR_FLAG_IRAM | ESP_INTR_FLAG_INTRDISABLED;
	return esp_intr_alloc(source, flags | ESP_INTR_FLAG_LEVEL3, onInterrupt, port, &port->interrupt) == ESP_OK ||
		   esp_intr_alloc(source, flags | ESP_INTR_FLAG_LOWMED, onInterrupt, port, &port->interrupt) == ESP_OK;
}

static bool configure(uart_port_t number, const UartSettings *settings)
{
	static const uart_parity_t parities[] = {
		[UART_NO_PARITY] = UART_PARITY_DISABLE, [UART_EVEN_PARITY] = UART_PARITY_EVEN, [UART_ODD_PARITY] = UART_PARITY_ODD
	};
	const uart_config_t config = {
		.baud_rate = (int)settings->baud,
		.data_bits = UART_DATA_5_BITS + (settings->dataBits - 5),
		.parity = parities[settings->parity],
		.stop_bits = settings->stopBits == 2 ? UART_STOP_BITS_2 : UART_STOP_BITS_1,
		.flow_ctrl = (settings->rts == UART_UNSET ? 0 : UART_HW_FLOWCTRL_RTS) | (settings->cts == UART_UNSET ? 0 : UART_HW_FLOWCTRL_CTS),
		.rx_flow_ctrl_thresh = FIFO_SIZE - FIFO_MARGIN
	};
	uart_dev_t *hardware = ports[number].hardware;
	if (uart_param_config(number, &config) != ESP_OK)
		return false;
	uart_ll_disable_intr_mask(hardware, UART_LL_INTR_MASK);
	uart_ll_discard_error_data(hardware, true);
	uart_ll_set_txfifo_empty_thr(hardware, FIFO_MARGIN);
	return true;
}

/* Not with uart_set_pin, which cannot be undone, and at its next call turns off pins that others may have by then. */
static void connectInput(int32_t pin, uint32_t signal)
{
	if (pin != UART_UNSET) {
		/* A line that floats would bring false breaks. */
		gpio_set_pull_mode(pin, GPIO_PULLUP_ONLY);
		gpio_set_direction(pin, GPIO_MODE_INPUT);
		esp_rom_gpio_pad_select_gpio(pin);
	}
	esp_rom_gpio_connect_in_signal(pin == UART_UNSET ? GPIO_MATRIX_CONST_ONE_INPUT : pin, signal, false);
}

static void connectOutput(int32_t pin, uint32_t level, uint32_t signal)
{
	if (pin == UART_UNSET)
		return;
	gpio_set_level(pin, level);
	gpio_set_direction(pin, GPIO_MODE_OUTPUT);
	esp_rom_gpio_pad_select_gpio(pin);
	esp_rom_gpio_connect_out_signal(pin, signal, false, false);
}

/* The pin is left pulled to its idle level. */
static void releaseOutput(int32_t pin, gpio_pull_mode_t pull)
{
	if (pin == UART_UNSET)
		return;
	gpio_set_pull_mode(pin, pull);
	gpio_set_direction(pin, GPIO_MODE_DISABLE);
}

static void connectPins(uart_port_t number, const UartSettings *settings)
{
	connectInput(settings->receive, UART_PERIPH_SIGNAL(number, SOC_UART_PERIPH_SIGNAL_RX));
	connectInput(settings->cts, UART_PERIPH_SIGNAL(number, SOC_UART_PERIPH_SIGNAL_CTS));
	connectOutput(settings->transmit, 1, UART_PERIPH_SIGNAL(number, SOC_UART_PERIPH_SIGNAL_TX));
	connectOutput(settings->rts, 1, UART_PERIPH_SIGNAL(number, SOC_UART_PERIPH_SIGNAL_RTS));
	connectOutput(settings->driverEnable, 0, SIG_GPIO_OUT_IDX);
}

static void releaseInterrupt(Port *port)
{
	/* This runs on the handler's CPU core, so it cannot return in the middle of the handler. */
	esp_intr_free(port->interrupt);
	port->interrupt = NULL;
}

const char *uartChipOpen(const UartSettings *settings, void *machine, UartCore **core)
{
	const char *error = checkSettings(settings);
	const bool anyPort = settings->port == UART_UNSET;
	uart_port_t number = anyPort ? UART_NUM_1 : (uart_port_t)settings->port;
	if (error)
		return error;
	while (!claim(number))
		if (!anyPort || ++number == SOC_UART_HP_NUM)
			return anyPort ? "every port from 1 up is in use" : "port is in use";

	Port *port = &ports[number];
	port->hardware = UART_LL_GET_HW(number);
	if (!configure(number, settings))
		error = badBaud;
	else if (xTaskCreate(relay, "steadyio", RELAY_STACK, port, RELAY_PRIORITY, &port->relay) != pdPASS)
		error = "no memory for the port's task";
	if (error) {
		releaseInterrupt(port);
		return error;
	}
	uartCoreReset(&port->core, FIFO_SIZE);
	portMUX_INITIALIZE(&port->lock);
	port->machine = machine;
	port->settings = *settings;
	port->settings.port = number;
	port->isListening = port->hasFaults = false;
	memset(port->faults, 0, sizeof(port->faults));
	connectPins(number, settings);
	uart_ll_rxfifo_rst(port->hardware);
	uart_ll_clr_intsts_mask(port->hardware, UART_LL_INTR_MASK);
	esp_intr_enable(port->interrupt);
	*core = &port->core;
	return NULL;
}

void uartChipClose(UartCore *core)
{
	Port *port = (Port *)core;
	const UartSettings *settings = &port->settings;
	uartChipLock(core);
	uart_ll_disable_intr_mask(port->hardware, UART_LL_INTR_MASK);
	uartChipEnableDriver(core, false);
	uartChipSetBreak(core, false);
	uartChipUnlock(core);
	releaseInterrupt(port);
	vTaskDelete(port->relay);

	releaseOutput(settings->transmit, GPIO_PULLUP_ONLY);
	releaseOutput(settings->rts, GPIO_PULLUP_ONLY);
	releaseOutput(settings->driverEnable, GPIO_PULLDOWN_ONLY);
	connectInput(UART_UNSET, UART_PERIPH_SIGNAL(settings->port, SOC_UART_PERIPH_SIGNAL_RX));
	/* The next owner may be the SDK's Serial, which expects the hardware's defaults. */
	uart_ll_discard_error_data(port->hardware, false);
	uart_ll_txfifo_rst(port->hardware);
}

const char *uartChipSetBaud(UartCore *core, uint32_t baud)
{
	return isPossibleBaud(baud) && uart_set_baudrate(((Port *)core)->settings.port, baud) == ESP_OK ? NULL : badBaud;
}

uint32_t uartChipSetTiming(UartCore *core, uint32_t level, uint32_t idleBits)
{
	uart_dev_t *hardware = ((Port *)core)->hardware;
	uint32_t longest = uart_ll_max_tout_thrd(hardware);
	uartChipLock(core);
	uart_ll_set_rxfifo_full_thr(hardware, level < 2 ? 2 : level < FIFO_SIZE / 2 ? level : FIFO_SIZE / 2);
	uart_ll_set_rx_tout(hardware, idleBits < 1 ? 1 : idleBits < longest ? idleBits : longest);
	uartChipUnlock(core);
	return uart_ll_get_rx_tout_thr(hardware);
}

/* Plain `malloc` may give external RAM, which is behind the cache too. */
void *uartChipAllocate(size_t size)
{
	return heap_caps_malloc(size, MALLOC_CAP_INTERNAL | MALLOC_CAP_8BIT);
}

void uartChipLock(UartCore *core)
{
	portENTER_CRITICAL(&((Port *)core)->lock);
}

void uartChipUnlock(UartCore *core)
{
	portEXIT_CRITICAL(&((Port *)core)->lock);
}

UART_RESIDENT uint32_t uartChipMicroseconds(UartCore *core)
{
	(void)core;
	return (uint32_t)esp_timer_get_time();
}

/* Faults interrupt either way, because only then is their place known. */
UART_RESIDENT void uartChipListen(UartCore *core, bool on)
{
	Port *port = (Port *)core;
	port->isListening = on;
	if (!on) {
		uart_ll_disable_intr_mask(port->hardware, DATA_EVENTS);
		return;
	}
	uart_ll_ena_intr_mask(port->hardware, DATA_EVENTS | FAULT_EVENTS);
	/* A fault with no byte beside it would wait for the next. An empty transmit FIFO soon calls the handler. */
	if (port->hasFaults)
		uart_ll_ena_intr_mask(port->hardware, UART_INTR_TXFIFO_EMPTY);
}

UART_RESIDENT bool uartChipHasInput(UartCore *core)
{
	return uart_ll_get_rxfifo_len(((Port *)core)->hardware);
}

UART_RESIDENT void uartChipEmptyFifo(UartCore *core)
{
	receive((Port *)core, false, false);
}

UART_RESIDENT uint32_t uartChipSend(UartCore *core, const uint8_t *bytes, uint32_t count)
{
	uart_dev_t *hardware = ((Port *)core)->hardware;
	uint32_t room = uart_ll_get_txfifo_len(hardware);
	count = count < room ? count : room;
	uart_ll_write_txfifo(hardware, bytes, count);
	/* Only here: TX_DONE can come a moment before the transmitter is idle, and must then interrupt again. */
	uart_ll_clr_intsts_mask(hardware, TRANSMIT_EVENTS);
	return count;
}

UART_RESIDENT bool uartChipHasSent(UartCore *core)
{
	return uart_ll_is_tx_idle(((Port *)core)->hardware);
}

UART_RESIDENT void uartChipWatch(UartCore *core, UartWatch watch)
{
	uart_dev_t *hardware = ((Port *)core)->hardware;
	uart_ll_disable_intr_mask(hardware, TRANSMIT_EVENTS);
	/* A transmitter that has never sent will not say that it is done, but does say that it has room. */
	if (watch != UART_WATCH_NOTHING)
		uart_ll_ena_intr_mask(hardware, watch == UART_WATCH_ROOM || uart_ll_is_tx_idle(hardware) ? UART_INTR_TXFIFO_EMPTY : UART_INTR_TX_DONE);
}

UART_RESIDENT void uartChipEnableDriver(UartCore *core, bool on)
{
	int32_t pin = ((Port *)core)->settings.driverEnable;
	if (pin != UART_UNSET)
		gpio_ll_set_level(&GPIO, (uint32_t)pin, on);
}

UART_RESIDENT void uartChipSetBreak(UartCore *core, bool on)
{
	uart_ll_inverse_signal(((Port *)core)->hardware, on ? UART_SIGNAL_TXD_INV : UART_SIGNAL_INV_DISABLE);
}
