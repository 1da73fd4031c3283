/* The array through which text reaches a sink that shows no storage of its own. */
#ifndef STEADYIO_BLOCK_H
#define STEADYIO_BLOCK_H

#include "arguments.h"

enum { BLOCK_SIZE = 256 };

/*
 * Does what withBlock does with the `count` arguments on the stack from `arguments` down, after putting `length` bytes
 * in the block. The running function must have the property `block`.
 */
void steadyioRunWithBlock(txMachine *the, txSlot *arguments, txInteger count, const uint8_t *content, uint32_t length);

#endif
