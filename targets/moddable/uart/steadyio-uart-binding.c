/* The UART driver's functions for script. driver.ts gives their types. */
#include "../../../kernels/native/uart.h"
#include "xs.h"
#include "uart-chip.h"

/* The SDK's record of pins in use, in builtinCommon.c. */
extern uint8_t builtinUsePins(uint32_t bank, uint32_t pins);
extern void builtinFreePins(uint32_t bank, uint32_t pins);

enum { RECEIVE, TRANSMIT, RTS, CTS, DRIVER_ENABLE, PIN_COUNT, PORT = PIN_COUNT, BAUD, DATA_BITS, PARITY, STOP_BITS, SETTING_COUNT };

typedef struct {
	UartDriver base;
	/* The script's port, which stays alive until it is closed. */
	txSlot port;
	txMachine *machine;
	UartCore *core;
	/* NULL until the port is started. */
	uint8_t *storage;
	int32_t pins[PIN_COUNT];
} Driver;

static void freePins(const int32_t *pins, int count)
{
	while (count--)
		if (pins[count] != UART_UNSET)
			builtinFreePins(pins[count] >> 5, 1u << (pins[count] & 31));
}

static void claimPins(txMachine *the, const int32_t *pins)
{
	static const char *const names[PIN_COUNT] = {"receive", "transmit", "rts", "cts", "driverEnable"};
	int i;
	for (i = 0; i < PIN_COUNT; i++)
		if (pins[i] != UART_UNSET && !builtinUsePins((uint32_t)pins[i] >> 5, 1u << (pins[i] & 31))) {
			freePins(pins, i);
			mxUnknownError("%s: pin %d is in use, or does not exist", names[i], (int)pins[i]);
		}
}

/* Also runs when the machine is deleted with the port open. */
static void destroyDriver(UartDriver *base)
{
	Driver *driver = (Driver *)(void *)base;
	driver->core->owner = NULL;
	uartChipClose(driver->core);
	freePins(driver->pins, PIN_COUNT);
	free(driver->storage);
	free(driver);
}

/* The slot of a handle that holds its driver. */
static txSlot *toHost(txMachine *the, const txSlot *handle)
{
	txSlot *host = findUartDriver(handle);
	if (!host)
		mxTypeError("not a UART");
	return host;
}

/* The driver behind the first of `count` arguments. */
static Driver *toDriver(txMachine *the, txInteger count)
{
	Driver *driver;
	needArguments(the, count);
	driver = toHost(the, mxArgv(0))->value.host.data;
	if (!driver)
		mxUnknownError("the UART is closed");
	return driver;
}

static UartCore *toStartedCore(txMachine *the, txInteger count)
{
	Driver *driver = toDriver(the, count);
	if (!driver->storage)
		mxUnknownError("the port needs a Uart first");
	return driver->core;
}

void steadyio_driver_open(txMachine *the)
{
	int32_t values[SETTING_COUNT];
	UartSettings settings;
	const char *error;
	Driver *driver;
	txSlot *host;
	Bytes given;

	needArguments(the, 2);
	host = fxNewHostObject(the, steadyioDestroyUartDriver)->next;
	mxPullSlot(mxResult);
	given = toBytes(the, mxArgv(1), READABLE);
	if (mxArgv(0)->kind != XS_REFERENCE_KIND || given.length != sizeof(values))
		mxTypeError("not a port and its settings");
	c_memcpy(values, given.data, sizeof(values));
	settings.receive = values[RECEIVE];
	settings.transmit = values[TRANSMIT];
	settings.rts = values[RTS];
	settings.cts = values[CTS];
	settings.driverEnable = values[DRIVER_ENABLE];
	settings.port = values[PORT];
	settings.baud = (uint32_t)values[BAUD];
	settings.dataBits = (uint8_t)values[DATA_BITS];
	settings.parity = (uint8_t)values[PARITY];
	settings.stopBits = (uint8_t)values[STOP_BITS];

	claimPins(the, values);
	driver = calloc(1, sizeof(Driver));
	error = driver ? uartChipOpen(&settings, the, &driver->core) : "no memory for a UART";
	if (error) {
		free(driver);
		freePins(values, PIN_COUNT);
		mxUnknownError("%s", error);
	}
	c_memcpy(driver->pins, values, sizeof(driver->pins));
	driver->base.destroy = destroyDriver;
	driver->machine = the;
	driver->port.kind = XS_REFERENCE_KIND;
	driver->port.value.reference = mxArgv(0)->value.reference;
	fxRemember(the, &driver->port);
	driver->core->owner = host->value.host.data = driver;
}

void steadyio_driver_close(txMachine *the)
{
	Driver *driver = toDriver(the, 1);
	toHost(the, mxArgv(0))->value.host.data = NULL;
	fxForget(the, &driver->port);
	destroyDriver(&driver->base);
}

void steadyio_driver_write(txMachine *the)
{
	Bytes source = toRange(the, 0, 1, 2, READABLE);
	const txSlot *refusal = toField(the, mxThis, xsID_refusal, READABLE);
	const Driver *driver;
	if (refusal->kind == XS_REFERENCE_KIND) {
		mxResult->kind = XS_REFERENCE_KIND;
		mxResult->value = refusal->value;
		return;
	}
	driver = toHost(the, toField(the, mxThis, xsID_handle, READABLE))->value.host.data;
	setInteger(mxResult, driver && driver->storage ? uartCoreWrite(driver->core, source.data, source.length) : 0);
}

static uint32_t writeDirectly(UartDriver *base, const uint8_t *data, uint32_t length)
{
	return uartCoreWrite(((Driver *)(void *)base)->core, data, length);
}

void steadyio_driver_start(txMachine *the)
{
	Driver *driver = toDriver(the, 4);
	txCallback write = callbackOf(the, &driver->port, xsID_write);
	UartOptions options;
	options.receiveSize = toSize(the, mxArgv(1));
	options.transmitSize = toSize(the, mxArgv(2));
	options.dropsEcho = toSize(the, mxArgv(3));
	options.hasRts = driver->pins[RTS] != UART_UNSET;
	options.hasDriverEnable = driver->pins[DRIVER_ENABLE] != UART_UNSET;
	if (driver->storage)
		mxUnknownError("the port has a Uart already");
	if (!options.receiveSize || !options.transmitSize || (options.receiveSize | options.transmitSize) >> 30 ||
		!(driver->storage = uartChipAllocate(uartCoreStorageSize(driver->core, &options))))
		mxRangeError("no memory for the port's receiveBuffer and transmitBuffer");
	uartCoreStart(driver->core, &options, driver->storage);
	/* A subclass may have a `write` of its own. */
	if (driver->pins[TRANSMIT] != UART_UNSET && write == steadyio_driver_write)
		driver->base.write = writeDirectly;
}

void steadyio_driver_set_baud(txMachine *the)
{
	UartCore *core = toDriver(the, 2)->core;
	const char *error = uartChipSetBaud(core, toSize(the, mxArgv(1)));
	if (error)
		mxUnknownError("%s", error);
}

void steadyio_driver_set_timing(txMachine *the)
{
	UartCore *core = toDriver(the, 5)->core;
	uint32_t baud = toSize(the, mxArgv(1)), bitsPerByte = toSize(the, mxArgv(2));
	if (!baud || !bitsPerByte)
		throwBadRange(the);
	fxBoolean(the, mxResult, uartCoreSetTiming(core, baud, bitsPerByte, toSize(the, mxArgv(3)), toSize(the, mxArgv(4))));
}

void steadyio_driver_collect(txMachine *the)
{
	uartCoreCollect(toStartedCore(the, 1));
}

static uint32_t keepTime(UartCore *core)
{
	uint32_t forPause = uartCoreTimePause(core), forBreak = uartCoreTimeBreak(core);
	return forPause && forBreak ? smaller(forPause, forBreak) : forPause + forBreak;
}

void steadyio_driver_keep_time(txMachine *the)
{
	setInteger(mxResult, (keepTime(toStartedCore(the, 1)) + 999) / 1000);
}

void steadyio_driver_count_held(txMachine *the)
{
	setInteger(mxResult, uartCoreHeld(toStartedCore(the, 1)));
}

void steadyio_driver_take(txMachine *the)
{
	UartCore *core = toStartedCore(the, 4);
	Bytes target = toRange(the, 1, 2, 3, WRITABLE);
	uint32_t count = uartCoreRead(core, target.data, target.length), gapSize;
	if (!count) {
		count = uartCoreReadMark(core, &gapSize);
		count = -(count + 8 * gapSize);
	}
	setInteger(mxResult, count);
}

void steadyio_driver_take_writable(txMachine *the)
{
	fxBoolean(the, mxResult, uartCoreTakeWritable(toStartedCore(the, 1)));
}

void steadyio_driver_drain(txMachine *the)
{
	fxBoolean(the, mxResult, uartCoreDrain(toStartedCore(the, 1)));
}

void steadyio_driver_begin_break(txMachine *the)
{
	UartCore *core = toStartedCore(the, 2);
	uartCoreBeginBreak(core, toSize(the, mxArgv(1)));
}

/* Moves one piece, and returns its length. */
static uint32_t readIntoRing(UartCore *core, Ring *ring, uint32_t most)
{
	const txSlot *dropsLineFeed = ring->length ? C_NULL : findField(ring->object, xsID_dropsLineFeed);
	uint32_t end, count;
	if (dropsLineFeed && dropsLineFeed->kind == XS_BOOLEAN_KIND && dropsLineFeed->value.boolean) {
		uint8_t byte;
		Bytes first = {&byte, uartCoreRead(core, &byte, 1)};
		return ringAppend(ring, first);
	}
	if (!ring->length)
		setInteger(ring->startField, ring->start = 0);
	end = ringIndex(ring, ring->length);
	count = uartCoreRead(core, ring->storage.data + end, smaller(most, ring->storage.length - (end > ring->length ? end : ring->length)));
	setInteger(ring->lengthField, ring->length += count);
	return count;
}

/* Moves bytes straight into a Uart's ring, and a pause behind them. Returns how many slots that was, up to `most`. */
static uint32_t moveToUart(txMachine *the, UartCore *core, txSlot *listener, uint32_t most)
{
	uint32_t moved = 0, count;
	Ring ring;
	if (!steadyioUartOpenRing(the, listener, &ring))
		return 0;
	while (moved < most && (count = readIntoRing(core, &ring, most - moved)))
		moved += count;
	if (moved == most || !steadyioUartTakesPauses(listener) || !uartCoreReadPause(core))
		return moved;
	steadyioUartPause(the, listener, &ring);
	return moved + 1;
}

/* The usual delivery, bytes and pauses for a Uart, runs no script of ours. */
static void deliver(txMachine *the, Driver *driver)
{
	UartCore *core = driver->core;
	uint32_t held = uartCoreWoken(core), left = held, moved;
	txSlot *port, *listener;

	mxPush(driver->port);
	port = the->stack;
	listener = toField(the, port, xsID_listener, READABLE);
	mxPushSlot(listener);
	listener = the->stack;
	while (left && (moved = moveToUart(the, core, listener, left))) {
		left -= moved;
		steadyioUartNotify(the, listener);
		/* The callback may have closed the port, and freed the driver. */
		if (toField(the, port, xsID_handle, READABLE)->kind != XS_REFERENCE_KIND)
			return;
	}
	if (!left && !uartCoreNeedsCare(core))
		return;
	mxPushSlot(port);
	mxDub();
	mxGetID(xsID_deliver);
	mxCall();
	mxPushBoolean(left < held);
	mxRunCount(1);
}

void uartDeliver(void *machine, void *core, uint8_t *message, uint16_t length)
{
	Driver *driver = ((UartCore *)core)->owner;
	(void)message, (void)length;
	if (!driver || driver->machine != machine)
		return;
	xsBeginHost((xsMachine *)machine);
	deliver(the, driver);
	xsEndHost((xsMachine *)machine);
}
