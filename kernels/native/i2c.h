/* Transactions of a ModdableI2cDevice. Both directions go through its bus's one scratch buffer. */
#ifndef STEADYIO_I2C_H
#define STEADYIO_I2C_H

#include "arguments.h"

/* Its slots lie on XS's stack, so the host's script cannot take them away. */
typedef struct {
	txSlot *device, *host, *request, *reply;
	uint32_t requestLength, replyLength;
} Transaction;

/* Returns where the request goes, or NULL if the device is closed or cannot carry these lengths. One may be 0. */
uint8_t *steadyioBeginTransaction(txMachine *the, const txSlot *device, uint32_t requestLength, uint32_t replyLength, Transaction *transaction);
/* Returns where the reply lies, or NULL with the error in mxResult. Script runs, so no earlier pointer may be used again. */
const uint8_t *steadyioRunTransaction(txMachine *the, const Transaction *transaction);

#endif
