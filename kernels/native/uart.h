/* How other C reaches a Uart. Each slot that is passed must lie on the stack. */
#ifndef STEADYIO_UART_H
#define STEADYIO_UART_H

#include "arguments.h"

/* A Uart's `write` method. */
void steadyio_uart_write(txMachine *the);

/*
 * Writes all of the bytes and sets the result, to `length` or the port's error; or does nothing and returns 0.
 * They are copied before any script runs.
 */
int steadyioUartWriteWhole(txMachine *the, txSlot *uart, const uint8_t *data, uint32_t length);

/* Whether a port's listener is a Uart that has no mark and no end, so that bytes go straight into `ring`. */
int steadyioUartOpenRing(txMachine *the, const txSlot *listener, Ring *ring);

/* Tells its subscriber and `onReadable` of those bytes, so script may run. */
void steadyioUartNotify(txMachine *the, txSlot *uart);

#endif
