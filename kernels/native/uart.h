/* How other C reaches a Uart. Each slot that is passed must lie on the stack. */
#ifndef STEADYIO_UART_H
#define STEADYIO_UART_H

#include "arguments.h"

/* `other` may be NULL. */
/*
 * A port whose driver is C can have a `handle`: a host object whose data begins with this, and whose destructor is
 * steadyioDestroyUartDriver. A Uart then calls `write`, if there is one, in place of the port's method.
 */
typedef struct UartDriver {
	uint32_t (*write)(struct UartDriver *driver, const uint8_t *data, uint32_t length);
	void (*destroy)(struct UartDriver *driver);
} UartDriver;

void steadyioDestroyUartDriver(void *driver);

/* The slot that holds such a handle's data, or NULL. */
static inline txSlot *findUartDriver(const txSlot *handle)
{
	txSlot *host = handle && handle->kind == XS_REFERENCE_KIND ? handle->value.reference->next : C_NULL;
	return host && host->kind == XS_HOST_KIND && host->value.host.variant.destructor == steadyioDestroyUartDriver ? host : C_NULL;
}

/* A Uart's `write` method. */
void steadyio_uart_write(txMachine *the);

/*
 * Writes all of the bytes and sets the result, to `length` or the port's error; or does nothing and returns 0.
 * They are copied before any script runs.
 */
int steadyioUartWriteWhole(txMachine *the, txSlot *uart, const uint8_t *data, uint32_t length);

/* Whether a port's listener is a Uart that has no mark and no end, so that bytes go straight into `ring`. */
int steadyioUartOpenRing(txMachine *the, const txSlot *listener, Ring *ring);

/* Whether such a Uart has asked for pauses. If it has, steadyioUartPause puts one behind the ring's bytes. */
int steadyioUartTakesPauses(const txSlot *uart);
void steadyioUartPause(txMachine *the, const txSlot *uart, const Ring *ring);

/* Tells its subscriber and `onReadable` of those bytes, so script may run. */
void steadyioUartNotify(txMachine *the, txSlot *uart);

#endif
