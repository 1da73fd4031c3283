/* The UART driver's portable core, as the binding sees it. uart-chip.h has its other side. */
#ifndef STEADYIO_UART_CORE_H
#define STEADYIO_UART_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Marks a function of the interrupt's path, which must run while an ESP32 erases or writes its flash. */
#if ESP32
	#include "esp_attr.h"
	#define UART_RESIDENT IRAM_ATTR
#else
	#define UART_RESIDENT
#endif

/* The most bytes that are copied while the lock keeps the interrupt out. */
enum { UART_PIECE = 128 };

/* What lies between received bytes. interrupt-uart-port.ts has the same numbers. */
typedef enum { UART_NO_MARK, UART_GAP, UART_FRAMING_ERROR, UART_PARITY_ERROR, UART_LINE_BREAK, UART_PAUSE } UartMark;

typedef struct {
	uint8_t *slots;
	uint32_t size, start, length;
} UartRing;

/* Marks lie in the ring among the bytes, so that only its size limits how many can wait. */
typedef struct {
	UartRing ring;
	/* A bit for each slot that begins a mark. */
	uint8_t *markBits;
	uint32_t marks;
	/* A byte is stored only while fewer slots than this are in use. The rest are kept for marks. */
	uint32_t capacity;
	/* A gap grows until a byte is stored after it. */
	bool gapIsOpen, pauseFollowsGap;
	uint32_t gapAt, gapSize;
	/* With RTS, the FIFO is left to fill from this length on. */
	uint32_t throttleAt;
	bool throttled;
	/* Whether bytes have come since the last pause, and whether the line may have been silent since the last byte. */
	bool inFrame, mayBeSilent;
	/* Whether bytes have come since the last delivery. */
	bool hasNews;
	uint32_t lastByteAt, newsSince;
} UartReceiver;

typedef enum { UART_IDLE, UART_SENDING, UART_IN_BREAK, UART_AFTER_BREAK } UartSending;

typedef struct {
	UartRing ring;
	UartSending state;
	uint32_t stateEndsAt;
	/* How many of the next symbols are our own. */
	uint32_t echo;
	bool writerWaits, drainWaits, isWritable;
} UartTransmitter;

/* In microseconds. */
typedef struct {
	uint32_t sixteenBytes, idle, latency;
	/* 0 while pauses are not marked. */
	uint32_t pause;
} UartTimes;

/* All but `fifoSize` and `owner` is shared with the interrupt, and guarded by uartChipLock. */
typedef struct {
	UartReceiver in;
	UartTransmitter out;
	UartTimes times;
	bool hasDriverEnable, dropsEcho, wakeIsDue, wakeIsPosted;
	uint32_t fifoSize;
	/* The binding's, and NULL while the port is closed. */
	void *owner;
} UartCore;

typedef struct {
	uint32_t receiveSize, transmitSize;
	bool hasRts, hasDriverEnable, dropsEcho;
} UartOptions;

/* All of these run on the machine's task, and take the lock themselves. */

/* How much storage uartCoreStart needs. */
size_t uartCoreStorageSize(const UartCore *core, const UartOptions *options);
/* Call uartCoreSetTiming first. */
void uartCoreStart(UartCore *core, const UartOptions *options, uint8_t *storage);
/* Returns false if the hardware can only tell a longer pause. `baud` is 50 or more. */
bool uartCoreSetTiming(UartCore *core, uint32_t baud, uint32_t bitsPerByte, uint32_t latencyUs, uint32_t pauseUs);

/* Begins a delivery: what happens from now on wakes the task again. Returns how many slots wait. */
uint32_t uartCoreWoken(UartCore *core);
/* Whether there is more to do than to read: a pause to time, or a writer to tell. */
bool uartCoreNeedsCare(UartCore *core);
/* Takes in what waits in the hardware's FIFO, unless that would upset the timing of a pause or release RTS. */
void uartCoreCollect(UartCore *core);
/* Marks a pause if its time has come. Returns in how many microseconds to call again, or 0 for no need. */
uint32_t uartCoreTimePause(UartCore *core);
/* How many slots wait. */
uint32_t uartCoreHeld(UartCore *core);
/* Moves bytes, up to the next mark and at most UART_PIECE. */
uint32_t uartCoreRead(UartCore *core, uint8_t *to, uint32_t room);
/* Takes the mark that comes next, if one does. A gap's size stops at 2^27 - 1, and is 0 where it is unknown. */
UartMark uartCoreReadMark(UartCore *core, uint32_t *gapSize);
/* Takes a pause, if that comes next. */
bool uartCoreReadPause(UartCore *core);

/* Returns how many bytes fitted. If that is not all, the core becomes writable later. */
uint32_t uartCoreWrite(UartCore *core, const uint8_t *bytes, uint32_t count);
/* Whether the last stop bit has left. If not, the core becomes writable when it has. */
bool uartCoreDrain(UartCore *core);
/* Only once drained. uartCoreTimeBreak ends it. */
void uartCoreBeginBreak(UartCore *core, uint32_t microseconds);
/* As uartCoreTimePause. */
uint32_t uartCoreTimeBreak(UartCore *core);
/* Whether the core has become writable since the last call. */
bool uartCoreTakeWritable(UartCore *core);

/* A macro, so that the interrupt's path makes no call into flash. */
#define UART_INDEX(ring, count) \
	((count) < (ring)->size - (ring)->start ? (ring)->start + (count) : (count) - ((ring)->size - (ring)->start))

#endif
