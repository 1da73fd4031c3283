/* How a port's C tells a Uart's subscriber that bytes have arrived. */
#ifndef STEADYIO_SUBSCRIBER_H
#define STEADYIO_SUBSCRIBER_H

#include "xsAll.h"

/* Has the effect of `subscriber.deliver()`, so script may run. The slot must lie on the stack. */
void steadyioNotify(txMachine *the, txSlot *subscriber);

#endif
