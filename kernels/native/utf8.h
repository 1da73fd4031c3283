/* A string's bytes as UTF-8. XS's own form differs in two ways: NUL takes two bytes, and a surrogate three. */
#ifndef STEADYIO_UTF8_H
#define STEADYIO_UTF8_H

#include "arguments.h"

/* `data` may lie in a chunk, so it is good only until script runs. */
typedef struct {
	const uint8_t *data;
	/* Of the UTF-8. */
	uint32_t length;
	/* Whether `data` is that UTF-8 as it stands. */
	int isPlain;
} Text;

/* Throws unless the slot is a string. */
Text steadyioToText(txMachine *the, const txSlot *slot);
/* Writes `text->length` bytes. */
void steadyioCopyText(uint8_t *out, const Text *text);

#define toText steadyioToText
#define copyText steadyioCopyText

#endif
