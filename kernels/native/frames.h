/* What the C of the frame readers and writers shares. kernels/contract.ts and kernels/portable explain each name. */
#ifndef STEADYIO_FRAMES_H
#define STEADYIO_FRAMES_H

#include "arguments.h"

enum { MORE = -1, TOO_LONG = -2, MALFORMED = -3, BAD_CHECKSUM = -4, GAP = -5, NO_MARK = -6 };
enum { SKIPPING = 1 };
enum { STEP = 7, READY = 2, ADDRESS, BODY, FIRST_DIGIT, SECOND_DIGIT, ENCAPSULATED = 8 };
enum { SLIP_END = 0xc0, SLIP_ESC = 0xdb, SLIP_ESC_END = 0xdc, SLIP_ESC_ESC = 0xdd };

/* A scanner as script calls it, and as C does. A packet's checksum may be script, so both slots must lie on the stack. */
typedef struct {
	txCallback callback;
	int32_t (*scan)(txMachine *the, txSlot *state, txSlot *ring);
} Scanner;

enum {
	NMEA_SCANNER,
	LINE_SCANNER,
	PACKET_SCANNER,
	MIXED_SCANNER,
	RAW_SCANNER,
	SLIP_SCANNER,
	COBS_SCANNER,
	DELIMITED_SCANNER,
	SCANNER_COUNT
};

/* The body of a scanner's callback. From then on readers call its C directly. */
void steadyioRunScanner(txMachine *the, int place, const Scanner *scanner);
/* scanNmea on bytes that lie in no ring. The length of `span` becomes that of what is left. */
int32_t steadyioScanSentence(txMachine *the, const txSlot *reader, Bytes *span);
void steadyio_next_frame(txMachine *);
/* Pushes what `nextFrame` gives for a reader on the stack. Returns 0 if that is its `waiting`. */
int steadyioPushNext(txMachine *the, txSlot *reader);

/* toField, as a call. */
txSlot *steadyioField(txMachine *the, const txSlot *object, txID id, int access);

/* XS keeps an object's fields in a list. Taken in the order in which they were made, all of them cost one walk. */
typedef struct {
	const txSlot *object;
	txSlot *last;
} Fields;

static inline Fields fieldsOf(const txSlot *object)
{
	Fields fields;
	fields.object = object;
	fields.last = object->kind == XS_REFERENCE_KIND && object->value.reference->ID == XS_NO_ID ? object->value.reference : C_NULL;
	return fields;
}

/* As toField. No script may have run since `fieldsOf`. */
static inline txSlot *nextField(txMachine *the, Fields *fields, txID id, int access)
{
	txSlot *field = fields->last ? fields->last->next : C_NULL;
	while (field && field->ID != id)
		field = field->next;
	if (!field || (field->flag & (XS_INTERNAL_FLAG | XS_DONT_SET_FLAG)))
		field = steadyioField(the, fields->object, id, access);
	return fields->last = field;
}

static inline uint32_t nextSize(txMachine *the, Fields *fields, txID id)
{
	return toSize(the, nextField(the, fields, id, READABLE));
}

static inline Bytes nextBytes(txMachine *the, Fields *fields, txID id, int access)
{
	return toBytes(the, nextField(the, fields, id, READABLE), access);
}

static inline Bytes bytesAt(txMachine *the, const txSlot *object, txID id, int access)
{
	return toBytes(the, toField(the, object, id, READABLE), access);
}

static inline uint32_t sizeAt(txMachine *the, const txSlot *object, txID id)
{
	return toSize(the, toField(the, object, id, READABLE));
}

/* The low 32 bits of a whole number of either sign. */
static inline uint32_t toBits(txMachine *the, const txSlot *slot)
{
	int64_t whole = 0;
	if (!isWhole(slot, &whole))
		throwBadRange(the);
	return (uint32_t)whole;
}

static inline uint32_t bitsAt(txMachine *the, const txSlot *object, txID id)
{
	return toBits(the, toField(the, object, id, READABLE));
}

/* Returns the slot on the stack, where it outlasts whatever script does to the object. */
static inline txSlot *pushField(txMachine *the, const txSlot *object, txID id)
{
	txSlot *field = toField(the, object, id, READABLE);
	mxPushSlot(field);
	return the->stack;
}

/* As pushMethod, for any object. */
static inline void pushMethodOf(txMachine *the, txSlot *object, txID id)
{
	mxPushSlot(object);
	mxDub();
	mxGetID(id);
	mxCall();
}

/* Takes a result of script off the stack, as 32 bits. */
static inline int32_t popInteger(txMachine *the)
{
	int32_t value = fxToInteger(the, the->stack);
	mxPop();
	return value;
}

/* The ring's bytes up to the wrap. */
static inline Bytes spanOf(const Ring *ring)
{
	Bytes span;
	span.data = ring->storage.data + ring->start;
	span.length = smaller(ring->length, ring->storage.length - ring->start);
	return span;
}

static inline int isSentenceByte(uint8_t byte)
{
	return byte >= ' ' && byte < 0x7f && byte != '*' && byte != '$' && byte != '!';
}

/* `matched` must be less than the delimiter's length. A table that is damaged cannot make the match grow. */
static inline uint32_t advanceMatch(Bytes table, uint32_t matched, uint8_t byte)
{
	while (matched && table.data[matched] != byte)
		matched = smaller(table.data[(table.length >> 1) + matched], matched - 1);
	return table.data[matched] == byte ? matched + 1 : 0;
}

#endif
