/* The modelled UARTs, for scripts: test/xs/stand-ins/serial-model.js and the benchmark. The first argument is a UART's number. */
#include "../../../kernels/native/arguments.h"
#include "uart-model.h"

/* As builtinCommon.c on an ESP32. */
static const uint32_t existingPins[2] = {0x0effffff, 0xff};
static uint32_t usedPins[2];
static txSlot simClock;

uint8_t builtinUsePins(uint32_t bank, uint32_t pins)
{
	if (bank > 1 || (pins & (usedPins[bank] | ~existingPins[bank])))
		return 0;
	usedPins[bank] |= pins;
	return 1;
}

void builtinFreePins(uint32_t bank, uint32_t pins)
{
	usedPins[bank] &= ~pins;
}

static uint64_t nanosecondsOf(const txSlot *ms)
{
	return (uint64_t)(numberOf(ms) * 1e6 + 0.5);
}

/* It reads the SimClock's field, because no script may run within the driver. */
static uint64_t readClock(void)
{
	return nanosecondsOf(findField(&simClock, xsID_time));
}

static Model *toModel(txMachine *the)
{
	Model *model = &models[toSize(the, argument(the, 0)) % MODEL_COUNT];
	if (modelClock)
		modelRun(model, modelClock());
	return model;
}

/* (clock): forgets all ports. Those that were open must not be used again. */
void host_uart_power_on(txMachine *the)
{
	int i;
	for (i = 0; i < MODEL_COUNT; i++)
		modelPowerOn(&models[i]);
	usedPins[0] = usedPins[1] = 0;
	simClock.kind = argument(the, 0)->kind;
	simClock.value = argument(the, 0)->value;
	fxRemember(the, &simClock);
	modelClock = simClock.kind == XS_REFERENCE_KIND ? readClock : NULL;
}

/* (number, buf, offset, length, flags) */
void host_uart_play(txMachine *the)
{
	Model *model = toModel(the);
	Bytes bytes = toRange(the, 1, 2, 3, READABLE);
	uint32_t at;
	for (at = 0; at < bytes.length; at++)
		modelPlay(model, (uint16_t)(bytes.data[at] | toSize(the, argument(the, 4))));
}

/* (number, ms) */
void host_uart_play_silence(txMachine *the)
{
	modelPlaySilence(toModel(the), nanosecondsOf(argument(the, 1)));
}

/* (number): in ms. */
void host_uart_due_at(txMachine *the)
{
	Model *model = toModel(the);
	uint64_t at = model->isPosted ? model->now : modelNextEvent(model);
	setNumber(mxResult, at == MODEL_NEVER ? INFINITY : at / 1e6);
}

/* (number): runs the task's part, if it has been woken. */
void host_uart_deliver(txMachine *the)
{
	Model *model = toModel(the);
	if (modelTakePost(model))
		uartDeliver(the, &model->core, NULL, 0);
}

/* (number, from, buf): copies what has been sent, from that count on, and gives how much. */
void host_uart_sent(txMachine *the)
{
	Model *model = toModel(the);
	uint32_t from = toSize(the, argument(the, 1)), at;
	Bytes target = toOptionalRangeAt(the, 2, WRITABLE);
	for (at = 0; at < target.length && from + at < model->sentCount; at++)
		target.data[at] = model->sent[(from + at) % MODEL_SENT];
	setInteger(mxResult, at);
}

/* (number, name, value): gives a field of the model, or with a value sets it. Times are in ms. */
void host_uart_field(txMachine *the)
{
	Model *m = toModel(the);
	const txSlot *name = argument(the, 1), *value = argument(the, 2);
#define FIELD(text, field, scale) \
	if (isText(name, text)) { \
		if (isNumber(value)) \
			field = numberOf(value) * scale; \
		return setNumber(mxResult, (double)(field) / scale); \
	}
#define COUNT(field) FIELD(#field, m->field, 1)
#define TIME(field) FIELD(#field, m->field, 1e6)
	COUNT(isOpen) COUNT(hasFixedTimeout) COUNT(hearsItself) COUNT(ctsIsHigh) COUNT(takesNoTime) COUNT(driverIsOn)
	COUNT(wakes) COUNT(overflowed) COUNT(sentWithoutDriver) COUNT(sentCount) COUNT(wireAt) COUNT(wireEnd) COUNT(receivedCount)
	COUNT(settings.baud) COUNT(settings.dataBits) COUNT(settings.parity) COUNT(settings.stopBits)
	TIME(interruptsOffUntil) TIME(lastBitAt) TIME(driverOffAt) TIME(breakLasted)
	mxUnknownError("the model has no such field");
}

/*
 * (number, input, offset, length, chunkSize, frameLength): for the benchmark, an interrupt for each chunk, and a
 * timeout at the end of each frame. `input` lies outside the heap.
 */
void host_uart_feed(txMachine *the)
{
	Model *model = toModel(the);
	Bytes input = toOptionalRangeAt(the, 1, READABLE);
	uint32_t chunk = smaller(toSize(the, argument(the, 4)), UART_PIECE), frameLength = toSize(the, argument(the, 5));
	uint32_t at = 0, left = 0, count;
	uint16_t symbols[UART_PIECE];
	while (at < input.length) {
		left = left ? left : smaller(frameLength, input.length - at);
		for (count = 0; count < chunk && left; count++, left--)
			symbols[count] = input.data[at++];
		/* Within a frame, the FIFO is not left empty. */
		model->receivedCount = left > 0;
		uartCoreReceive(&model->core, symbols, count, !left);
		if (uartCoreTakeWake(&model->core))
			uartDeliver(the, &model->core, NULL, 0);
	}
}
