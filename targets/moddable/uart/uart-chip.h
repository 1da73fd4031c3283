/*
 * The contract between the UART driver's portable core and a chip's layer.
 *
 * The core decides, and the layer only reaches the hardware. A layer keeps one static `UartCore` for each UART, so
 * that a message which is still queued when a port closes finds valid memory. Its interrupt handler is:
 *
 *   uartChipLock(core);
 *   uartCoreReceive(core, symbols, count, timedOut);   if the receiver interrupted
 *   uartCoreTransmit(core);                            if the transmitter did
 *   wake = uartCoreTakeWake(core);
 *   uartChipUnlock(core);
 *   if (wake) have the machine's task call uartDeliver(machine, core, NULL, 0), once and without fail
 */
#ifndef STEADYIO_UART_CHIP_H
#define STEADYIO_UART_CHIP_H

#include "uart-core.h"

enum { UART_UNSET = -1 };
enum { UART_NO_PARITY, UART_EVEN_PARITY, UART_ODD_PARITY };

typedef struct {
	/* Each may be UART_UNSET. The pins exist, differ and are claimed already. One of the first two is set. */
	int32_t receive, transmit, rts, cts, driverEnable;
	int32_t port;
	uint32_t baud;
	uint8_t dataBits, parity, stopBits;
} UartSettings;

/* What a layer provides. These run on the machine's task, without the lock. An error is a message that names the setting. */

/*
 * Sets up a free UART, with empty FIFOs, `driverEnable` low, and hardware flow control for whichever of `rts` and
 * `cts` is set. It calls uartCoreReset before it installs its handler, and leaves all interrupts masked.
 * Returns NULL and sets `*core`, or returns an error and holds nothing.
 */
const char *uartChipOpen(const UartSettings *settings, void *machine, UartCore **core);
/* Once this returns, the handler is not running and will not run. It lets go of the pins, and ends any break. */
void uartChipClose(UartCore *core);
/* Returns NULL, or an error if the rate cannot be met within 2%. The old rate then stays. */
const char *uartChipSetBaud(UartCore *core, uint32_t baud);
/*
 * Sets the receiver to interrupt when its FIFO holds about `level` bytes, and no fewer than 2 nor more than half the
 * FIFO; and after `idleBits` bit times of silence, or the nearest to that which the hardware can. Returns that time.
 */
uint32_t uartChipSetTiming(UartCore *core, uint32_t level, uint32_t idleBits);
/* Memory that the handler can always reach, or NULL. `free` releases it. */
void *uartChipAllocate(size_t size);

/* Keeps out the handler, on every CPU core. It is taken on the task and in the handler, and never nested. */
void uartChipLock(UartCore *core);
void uartChipUnlock(UartCore *core);

/* The rest run with the lock held, on the task or in the handler, and so must be UART_RESIDENT. */

/* A count that wraps. */
uint32_t uartChipMicroseconds(UartCore *core);
/* Unmasks or masks the receiver's interrupts. Bytes that wait in the FIFO must interrupt after unmasking. */
void uartChipListen(UartCore *core, bool on);
/* Whether the receive FIFO holds anything. */
bool uartChipHasInput(UartCore *core);
/* Gives all that the receive FIFO holds to uartCoreReceive, as not timed out. */
void uartChipEmptyFifo(UartCore *core);
/* Puts as many bytes as fit into the transmit FIFO, and returns how many. */
uint32_t uartChipSend(UartCore *core, const uint8_t *bytes, uint32_t count);
/* Whether the last stop bit has left. */
bool uartChipHasSent(UartCore *core);

typedef enum { UART_WATCH_NOTHING, UART_WATCH_ROOM, UART_WATCH_SENT } UartWatch;
/*
 * Replaces what the handler calls uartCoreTransmit for: room in a FIFO that is now full, or uartChipHasSent, within
 * a byte's time, even if that has only just come true. An early call does no harm: the core then watches again.
 */
void uartChipWatch(UartCore *core, UartWatch watch);
/* Does nothing if there is no such pin. */
void uartChipEnableDriver(UartCore *core, bool on);
/* Holds the transmit line low, or lets it go. */
void uartChipSetBreak(UartCore *core, bool on);

/* What a layer calls. */

/* `fifoSize` is the receive FIFO's. */
void uartCoreReset(UartCore *core, uint32_t fifoSize);

/* A symbol is a byte and these flags. Where several are set, a break outranks a framing error, and that a parity error. */
enum {
	/* The byte is damaged, and is dropped. Its value does not matter. */
	UART_SYMBOL_FRAMING = 0x100,
	UART_SYMBOL_PARITY = 0x200,
	/* It stands for the whole break, with the zero byte that the hardware makes of it. */
	UART_SYMBOL_BREAK = 0x400,
	/* Alone: no byte, but the place where the FIFO overflowed. */
	UART_SYMBOL_OVERFLOW = 0x800
};

/*
 * With the lock held. Takes all that one interrupt read, in one call. `timedOut` says that the line has been silent
 * since the last symbol for the time that uartChipSetTiming gave. Hardware times out only while its FIFO holds
 * something, so a handler that has not timed out leaves at least one byte there, unless it must place an error.
 */
void uartCoreReceive(UartCore *core, const uint16_t *symbols, uint32_t count, bool timedOut);
/* With the lock held. */
void uartCoreTransmit(UartCore *core);
/* With the lock held. True at most once between two calls of uartDeliver. */
bool uartCoreTakeWake(UartCore *core);
/* A `modMessageDeliver`, in the binding. It is safe after the port has closed. */
void uartDeliver(void *machine, void *core, uint8_t *message, uint16_t length);

#endif
