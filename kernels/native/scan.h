/* What the scanners that go byte by byte share. Each has a portable twin in kernels/portable, which explains its phases. */
#ifndef STEADYIO_SCAN_H
#define STEADYIO_SCAN_H

#include "frames.h"

typedef struct {
	const uint8_t *at, *end;
	uint8_t *frame;
	uint32_t filled, limit, phase;
	/* NMEA's `types`, or the `delimiter`. */
	Bytes pattern;
	const txSlot *state;
	/* Whether a line has just ended at a CR. */
	int afterCr;
} Scan;

/* Stores a byte of the frame, or begins to skip a frame that has no room for it. */
static inline int32_t store(Scan *s, uint8_t byte)
{
	if (s->filled == s->limit) {
		s->phase = SKIPPING;
		return TOO_LONG;
	}
	s->frame[s->filled++] = byte;
	return MORE;
}

/* Stores bytes for as long as `isPlain` holds and they fit. Most bytes pass through this loop alone. */
#define STORE_WHILE(s, isPlain, eachByte) \
	do { \
		const uint8_t *from = (s)->at; \
		uint8_t *to = (s)->frame + (s)->filled, byte; \
		uint32_t count = smaller((uint32_t)((s)->end - from), (s)->limit - (s)->filled), i; \
		for (i = 0; i < count && (byte = from[i], isPlain); i++) { \
			to[i] = byte; \
			eachByte; \
		} \
		(s)->at += i; \
		(s)->filled += i; \
	} while (0)

typedef int32_t (*Step)(Scan *);

/*
 * Runs a step over `span`, whose length becomes that of what is left. `pattern` is the ID of the state's field for it,
 * or XS_NO_ID.
 */
int32_t steadyioScanSpan(txMachine *the, Step step, const txSlot *state, txID pattern, Bytes *span, int *afterCr);
int32_t steadyioScanRing(txMachine *the, Step step, const txSlot *state, txID pattern, const txSlot *ring);

#endif
