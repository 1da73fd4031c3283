/* A `Crc` object's work, for other kernels. Neither function runs script or changes the object. */
#ifndef STEADYIO_CRC_H
#define STEADYIO_CRC_H

#include "arguments.h"

/* Feeds bytes through a register, and returns the new one. */
uint32_t steadyioCrcBytes(txMachine *the, const txSlot *crc, uint32_t running, const uint8_t *data, uint32_t length);
/* The finished CRC of these bytes alone. */
uint32_t steadyioCrcOf(txMachine *the, const txSlot *crc, const uint8_t *data, uint32_t length);

#endif
