/* The fronts of src/io/transfer and of ReadBufCursor, which state each contract. */
#include "whole.h"

void steadyio_write_all(txMachine *the)
{
	Bytes source = toOptionalRangeAt(the, 1, READABLE);
	if (!source.length || !steadyioWriteWhole(the, mxArgv(0), source.data, source.length))
		steadyioRunGeneral(the);
}

void steadyio_read_exact(txMachine *the)
{
	Bytes target = toOptionalRangeAt(the, 1, WRITABLE);
	if (!steadyioReadWhole(the, mxArgv(0), target.data, target.length) && !steadyioMustWait(the, mxArgv(0), target.length))
		steadyioRunGeneral(the);
}

static int resultHasKind(txMachine *the, const char *kind)
{
	int has = 0;
	if (mxResult->kind == XS_REFERENCE_KIND) {
		mxPushSlot(mxResult);
		mxGetID(xsID_kind);
		has = isText(the->stack, kind);
		mxPop();
	}
	return has;
}

/* Lets script carry on after `moved` bytes, and adds them to its count. */
static void carryOn(txMachine *the, int64_t moved)
{
	int64_t more;
	steadyioRunGeneral(the);
	if (isWhole(mxResult, &more))
		setWhole(mxResult, moved + more);
}

typedef enum { ENDED, MORE_TO_COME, REFUSED } Answer;

/* Asks the source what follows the bytes that it held. After REFUSED, mxResult holds its error. */
static Answer askSource(txMachine *the)
{
	mxPushSlot(mxArgv(0));
	mxDub();
	mxGetID(xsID_fillBuf);
	mxCall();
	mxRunCount(0);
	mxPullSlot(mxResult);
	if (mxResult->kind == XS_INTEGER_KIND && !mxResult->value.integer)
		return ENDED;
	return isNumber(mxResult) || resultHasKind(the, "Interrupted") ? MORE_TO_COME : REFUSED;
}

void steadyio_copy(txMachine *the)
{
	Held held;
	Answer answer;
	Bytes lent = {C_NULL, 0};
	if (mxArgc > 1 && steadyioFindHeld(the, mxArgv(0), &held))
		lent = lentOf(&held);
	if (!lent.length || !steadyioWriteWhole(the, mxArgv(1), lent.data, lent.length)) {
		steadyioRunGeneral(the);
		return;
	}
	if (!isNumber(mxResult))
		return;
	/* The sink may have run script. */
	if (!steadyioFindHeld(the, mxArgv(0), &held) || lent.length > held.length)
		throwBadRange(the);
	consumeHeld(&held, lent.length);
	answer = askSource(the);
	if (answer == ENDED)
		setInteger(mxResult, lent.length);
	else if (answer == MORE_TO_COME)
		carryOn(the, lent.length);
}

/* A ReadBuf. */
typedef struct {
	txSlot *filledField, *initializedField, *stagedField;
	uint32_t filled, initialized, staged;
	Bytes storage;
} Regions;

static int findRegions(txMachine *the, const txSlot *object, Regions *regions)
{
	txSlot *buffer = object ? findField(object, xsID_buffer) : C_NULL;
	if (!buffer || !(regions->filledField = findCounter(object, xsID_filled, &regions->filled)) ||
		!(regions->initializedField = findCounter(object, xsID_initialized, &regions->initialized)) ||
		!(regions->stagedField = findCounter(object, xsID_stagedEnd, &regions->staged)))
		return 0;
	regions->storage = toBytes(the, buffer, WRITABLE);
	return regions->filled <= regions->staged && regions->staged <= regions->storage.length;
}

/* Declares the bytes up to `end` set. */
static void markStaged(Regions *regions, uint32_t end)
{
	if (end > regions->staged)
		setInteger(regions->stagedField, end);
	if (end > regions->initialized)
		setInteger(regions->initializedField, end);
}

static void fill(Regions *regions, Bytes source)
{
	c_memmove(regions->storage.data + regions->filled, source.data, source.length);
	setInteger(regions->filledField, regions->filled += source.length);
	markStaged(regions, regions->filled);
}

/* The lent bytes up to and including the delimiter, among the first `most`. Their length is 0 if it is not there. */
static Bytes findUntil(txMachine *the, uint32_t delimiter, uint32_t most, Held *held)
{
	Bytes lent = {C_NULL, 0};
	uint32_t at = 0;
	if (steadyioFindHeld(the, mxArgv(0), held))
		lent = lentOf(held);
	most = smaller(most, lent.length);
	while (at < most && lent.data[at] != delimiter)
		at++;
	lent.length = at < most ? at + 1 : 0;
	return lent;
}

static void readUntil(txMachine *the, uint32_t delimiter, const txSlot *into)
{
	Regions regions;
	Held held;
	Bytes found;
	if (!findRegions(the, into, &regions) || !(found = findUntil(the, delimiter, regions.storage.length - regions.filled, &held)).length) {
		steadyioRunGeneral(the);
		return;
	}
	fill(&regions, found);
	setInteger(regions.stagedField, regions.filled);
	consumeHeld(&held, found.length);
	setInteger(mxResult, regions.filled);
}

/* No byte equals what this gives for a delimiter that is none. */
static uint32_t delimiterOf(txMachine *the)
{
	uint32_t delimiter;
	return isSize(argument(the, 1), &delimiter) ? delimiter : UINT32_MAX;
}

void steadyio_read_until(txMachine *the)
{
	readUntil(the, delimiterOf(the), argument(the, 2));
}

void steadyio_read_line(txMachine *the)
{
	readUntil(the, '\n', argument(the, 1));
}

void steadyio_skip_until(txMachine *the)
{
	Held held;
	uint32_t count = mxArgc ? findUntil(the, delimiterOf(the), UINT32_MAX, &held).length : 0;
	if (count) {
		consumeHeld(&held, count);
		setInteger(mxResult, count);
	}
	else
		steadyioRunGeneral(the);
}

/* Appends what the source holds, up to `most` bytes, and returns how many. With fewer than `least` it does nothing. */
static uint32_t readHeld(txMachine *the, Regions *regions, uint32_t least, uint32_t most)
{
	Held held;
	if (most > regions->storage.length - regions->filled || regions->initialized < regions->storage.length ||
		!steadyioFindHeld(the, mxArgv(0), &held) || held.length < least ||
		mxBehaviorGetProperty(the, mxArgv(0)->value.reference, xsID_readBuf, 0, XS_ANY))
		return 0;
	most = smaller(most, held.length);
	steadyioReadWhole(the, mxArgv(0), regions->storage.data + regions->filled, most);
	setInteger(regions->filledField, regions->filled += most);
	setInteger(regions->stagedField, regions->filled);
	return most;
}

/* The third argument, or `otherwise` if it is left out. One that is no size gives more than any buffer holds. */
static uint32_t sizeOr(txMachine *the, uint32_t otherwise)
{
	return argument(the, 2)->kind == XS_UNDEFINED_KIND || isSize(mxArgv(2), &otherwise) ? otherwise : UINT32_MAX;
}

void steadyio_read_buf(txMachine *the)
{
	Regions regions;
	uint32_t length = findRegions(the, argument(the, 1), &regions) ? sizeOr(the, regions.storage.length - regions.filled) : 0;
	if (!length || !readHeld(the, &regions, 1, length))
		steadyioRunGeneral(the);
}

void steadyio_read_buf_exact(txMachine *the)
{
	Regions regions;
	uint32_t goal = findRegions(the, argument(the, 1), &regions) ? sizeOr(the, regions.storage.length) : 0;
	if (goal && goal > regions.filled && readHeld(the, &regions, goal - regions.filled, goal - regions.filled))
		setInteger(mxResult, goal);
	else
		steadyioRunGeneral(the);
}

void steadyio_read_to_end(txMachine *the)
{
	Regions regions;
	Answer answer = MORE_TO_COME;
	if (findRegions(the, argument(the, 1), &regions) && readHeld(the, &regions, 1, regions.storage.length - regions.filled))
		answer = askSource(the);
	if (answer == ENDED)
		setInteger(mxResult, regions.filled);
	else if (answer == MORE_TO_COME)
		steadyioRunGeneral(the);
}

/* A ReadBufCursor. */
typedef struct {
	Regions regions;
	txSlot *writtenField;
	uint32_t written, free;
} Cursor;

static int findCursor(txMachine *the, Cursor *cursor)
{
	uint32_t limit;
	if (!findRegions(the, findField(mxThis, xsID_owner), &cursor->regions) ||
		!(cursor->writtenField = findCounter(mxThis, xsID_written, &cursor->written)) ||
		!isSize(findField(mxThis, xsID_limit), &limit) || limit < cursor->written)
		return 0;
	cursor->free = smaller(limit - cursor->written, cursor->regions.storage.length - cursor->regions.filled);
	return 1;
}

static int append(txMachine *the, Bytes source)
{
	Cursor cursor;
	if (!findCursor(the, &cursor) || source.length > cursor.free)
		return 0;
	fill(&cursor.regions, source);
	setInteger(cursor.writtenField, cursor.written + source.length);
	return 1;
}

void steadyio_read_buf_cursor_append(txMachine *the)
{
	if (!append(the, toOptionalRange(the, READABLE)))
		steadyioRunGeneral(the);
}

void steadyio_read_buf_cursor_write(txMachine *the)
{
	Bytes source = toOptionalRange(the, READABLE);
	if (append(the, source))
		setInteger(mxResult, source.length);
	else
		steadyioRunGeneral(the);
}

/* Zeroes whichever of the next `count` bytes have not been set. */
static void stage(Regions *regions, uint32_t count)
{
	uint32_t end = regions->filled + count;
	if (end > regions->staged)
		c_memset(regions->storage.data + regions->staged, 0, end - regions->staged);
	markStaged(regions, end);
}

void steadyio_read_buf_cursor_set_byte(txMachine *the)
{
	Cursor cursor;
	uint32_t index, byte;
	if (findCursor(the, &cursor) && isSize(argument(the, 0), &index) && index < cursor.free && isSize(argument(the, 1), &byte) && byte <= 0xff) {
		stage(&cursor.regions, index + 1);
		cursor.regions.storage.data[cursor.regions.filled + index] = (uint8_t)byte;
	}
	else
		steadyioRunGeneral(the);
}

void steadyio_read_buf_cursor_advance(txMachine *the)
{
	Cursor cursor;
	uint32_t count;
	if (findCursor(the, &cursor) && isSize(argument(the, 0), &count) && count <= cursor.free) {
		stage(&cursor.regions, count);
		setInteger(cursor.regions.filledField, cursor.regions.filled + count);
		setInteger(cursor.writtenField, cursor.written + count);
	}
	else
		steadyioRunGeneral(the);
}

/* An IoSlices. */
typedef struct {
	txSlot *indexField, *withinField, *positionField, *buffers;
	uint32_t index, within, position, count;
	Bytes bounds;
} Slices;

static int findSlices(txMachine *the, Slices *slices)
{
	const txSlot *object = argument(the, 1);
	txSlot *bounds = findField(object, xsID_boundsBuffer);
	if (!bounds || !(slices->indexField = findCounter(object, xsID_index, &slices->index)) ||
		!(slices->withinField = findCounter(object, xsID_within, &slices->within)) ||
		!(slices->positionField = findCounter(object, xsID_position, &slices->position)) ||
		!isSize(findField(object, xsID_count), &slices->count) ||
		!(slices->buffers = findField(object, xsID_buffers)))
		return 0;
	slices->bounds = toBytes(the, bounds, READABLE);
	return slices->count <= slices->bounds.length / (2 * sizeof(uint32_t));
}

/* What is left of the present range. */
static Bytes restOf(txMachine *the, const Slices *slices, int access)
{
	txSlot *buffer = findItem(the, slices->buffers, slices->index);
	uint32_t bounds[2];
	if (!buffer)
		throwBadRange(the);
	c_memcpy(bounds, slices->bounds.data + slices->index * sizeof(bounds), sizeof(bounds));
	return within(the, within(the, toBytes(the, buffer, access), bounds[0], bounds[1]), slices->within, bounds[1] - slices->within);
}

typedef enum { STOPPED, FAILED, FINISHED } Progress;

/* Moves whole ranges for as long as the stream takes or has them. After FAILED, mxResult holds the error. */
static Progress moveSlices(txMachine *the, int access, int64_t *moved)
{
	Slices slices;
	*moved = 0;
	if (!findSlices(the, &slices))
		return STOPPED;
	while (slices.index < slices.count) {
		Bytes rest = restOf(the, &slices, access);
		if (rest.length && access == WRITABLE && !steadyioReadWhole(the, mxArgv(0), rest.data, rest.length))
			return STOPPED;
		if (rest.length && access == READABLE) {
			if (!steadyioWriteWhole(the, mxArgv(0), rest.data, rest.length))
				return STOPPED;
			if (!isNumber(mxResult))
				return FAILED;
			/* The sink may have run script. */
			if (!findSlices(the, &slices))
				throwBadRange(the);
		}
		*moved += rest.length;
		setInteger(slices.indexField, ++slices.index);
		setInteger(slices.withinField, slices.within = 0);
		setWhole(slices.positionField, slices.position += rest.length);
	}
	return FINISHED;
}

static void moveVectored(txMachine *the, int access)
{
	int64_t moved;
	Progress progress = moveSlices(the, access, &moved);
	if (progress == STOPPED)
		carryOn(the, moved);
	if (progress == FINISHED || (moved && (resultHasKind(the, "WouldBlock") || resultHasKind(the, "Interrupted"))))
		setWhole(mxResult, moved);
}

void steadyio_read_vectored(txMachine *the)
{
	moveVectored(the, WRITABLE);
}

void steadyio_write_vectored(txMachine *the)
{
	moveVectored(the, READABLE);
}

void steadyio_write_all_vectored(txMachine *the)
{
	int64_t moved;
	Progress progress = moveSlices(the, READABLE, &moved);
	if (progress == STOPPED)
		steadyioRunGeneral(the);
	else if (progress == FINISHED)
		setResult(the, toField(the, mxArgv(1), xsID_position, READABLE));
}
