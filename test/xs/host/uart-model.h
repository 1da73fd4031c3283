/* A UART in virtual time, as a chip's layer for the driver's core. Like a PL011 it has 32-byte FIFOs with error flags. */
#ifndef STEADYIO_UART_MODEL_H
#define STEADYIO_UART_MODEL_H

#include "uart-chip.h"

#include <pthread.h>

enum { MODEL_COUNT = 3, MODEL_FIFO = 32, MODEL_SENT = 1 << 16 };
#define MODEL_NEVER UINT64_MAX

typedef struct {
	uint16_t symbol;
	uint64_t silenceBefore;
} Arrival;

/* Times are in nanoseconds. */
typedef struct {
	UartCore core;
	void *machine;
	UartSettings settings;
	bool isOpen;
	uint64_t now;

	/* What a test sets. */
	bool hasFixedTimeout, hearsItself, ctsIsHigh, takesNoTime;
	uint64_t interruptsOffUntil;

	/* What a test reads. */
	bool isPosted, driverIsOn;
	uint32_t interrupts, wakes, overflowed, sentWithoutDriver, sentCount;
	uint64_t lastBitAt, driverOffAt, breakLasted;
	uint8_t sent[MODEL_SENT];

	Arrival *wire;
	size_t wireAt, wireEnd;
	uint64_t nextSilence, wireIsFreeAt, heardAt, shiftEndsAt, breakBeganAt;
	uint16_t received[MODEL_FIFO];
	uint8_t toSend[MODEL_FIFO], shifted;
	uint32_t receivedCount, toSendCount, level, idleBits;
	bool isListening, hasOverflowed, isShifting, isInBreak;
	UartWatch watch;
} Model;

extern Model models[MODEL_COUNT];
/* If set, it gives the time whenever the task reaches for the hardware. */
extern uint64_t (*modelClock)(void);

/* Each takes the lock itself, so one thread can be the hardware and its interrupt while another is the task. */

/* Only while it is closed. */
void modelPowerOn(Model *model);
/* Queues a symbol on the wire, straight after the last one and any silence. */
void modelPlay(Model *model, uint16_t symbol);
void modelPlaySilence(Model *model, uint64_t duration);
/* When something next happens. */
uint64_t modelNextEvent(Model *model);
void modelRun(Model *model, uint64_t until);
/* Whether the task has been woken since the last call. */
bool modelTakePost(Model *model);

#endif
