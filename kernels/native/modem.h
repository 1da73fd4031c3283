/* What steadyio-modem.c gives the fronts of the AT client. */
#ifndef STEADYIO_MODEM_H
#define STEADYIO_MODEM_H

#include "elements.h"

/* As in kernels/portable/protocol-codes.ts. */
enum { IN_LINE, IN_TEXT, IN_MORE_TEXT, IN_DATA, AFTER_DATA, IN_ECHO };
enum { OTHER_LINE = -4, DATA_PIECE = -5, ECHO_BYTES = -6, LIST_SIZE = 256 };
enum { HEX_ESCAPES, BACKSLASH_ESCAPES, NO_ESCAPES, BARE_WORD };

int32_t steadyioScanModem(txMachine *the, const txSlot *state, const txSlot *ring);
/* quoteArgument, for text of `length` bytes at the start of `room`. */
int64_t steadyioQuoteArgument(Bytes room, uint32_t length, uint32_t style);

#endif
