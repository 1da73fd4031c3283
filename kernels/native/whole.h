/*
 * Whole transfers to and from our own streams, with no call through the engine.
 *
 * A stream is known by the C function that is its `write` or `read`, so one whose method was replaced is left alone.
 */
#ifndef STEADYIO_WHOLE_H
#define STEADYIO_WHOLE_H

#include "arguments.h"

/* Each returns 0 if it did nothing. Otherwise all bytes have moved, and mxResult holds what the method would return. */
int steadyioWriteWhole(txMachine *the, txSlot *sink, const uint8_t *data, uint32_t length);
int steadyioReadWhole(txMachine *the, txSlot *source, uint8_t *data, uint32_t length);

#endif
