/* The model as a Node addon, for chip.js. Each function but `create` takes the chip first, and trusts its arguments. */
#include <node_api.h>
#include <stdlib.h>
#include <string.h>
#include "model.h"

typedef struct {
	napi_env env;
	napi_value values[4];
	Chip *chip;
} Call;

/* The call of `run` that is under way, whose third argument has the wires. */
static Call running;

static Call callOf(napi_env env, napi_callback_info info)
{
	Call call = { .env = env };
	size_t count = 4;
	napi_get_cb_info(env, info, &count, call.values, NULL, NULL);
	napi_get_value_external(env, call.values[0], (void **)&call.chip);
	return call;
}

static double numberAt(const Call *call, int index)
{
	double number = 0;
	napi_get_value_double(call->env, call->values[index], &number);
	return number;
}

static void *arrayAt(const Call *call, int index, size_t *length)
{
	void *data = NULL;
	napi_get_typedarray_info(call->env, call->values[index], NULL, length, &data, NULL, NULL);
	return data;
}

static napi_value fromNumber(napi_env env, double number)
{
	napi_value value;
	napi_create_double(env, number, &value);
	return value;
}

static napi_value fromNumbers(napi_env env, const double *numbers, size_t count)
{
	napi_value list;
	napi_create_array(env, &list);
	for (size_t i = 0; i < count; i++)
		napi_set_element(env, list, i, fromNumber(env, numbers[i]));
	return list;
}
#define LIST(...) fromNumbers(env, (double[]){ __VA_ARGS__ }, sizeof((double[]){ __VA_ARGS__ }) / sizeof(double))

static uint32_t callWith(Chip *chip, const char *name, napi_value first, napi_value second)
{
	napi_env env = running.env;
	napi_value function, result, values[] = { first, second };
	uint32_t number = 0;
	napi_get_named_property(env, running.values[2], name, &function);
	if (napi_call_function(env, running.values[2], function, 2, values, &result) != napi_ok)
		fail(chip, "%s threw", name);
	napi_coerce_to_number(env, result, &result);
	napi_get_value_uint32(env, result, &number);
	return number;
}

uint32_t callWire(Chip *chip, const char *name, uint32_t first, uint32_t second)
{
	return callWith(chip, name, fromNumber(running.env, first), fromNumber(running.env, second));
}

void exchangeSpi(Chip *chip, uint8_t *bytes, size_t count)
{
	napi_value buffer;
	void *copy;
	napi_create_buffer_copy(running.env, count, bytes, &copy, &buffer);
	callWith(chip, "spiExchange", buffer, buffer);
	memcpy(bytes, copy, count);
}

static void destroy(napi_env env, void *data, void *hint)
{
	Chip *chip = data;
	(void)env, (void)hint;
	free(chip->uarts[0].queue);
	free(chip->uarts[1].queue);
	free(chip);
}

/* (rom, flash): the flash is used in place, and must outlive the chip. */
static napi_value create(napi_env env, napi_callback_info info)
{
	Call call = callOf(env, info);
	Chip *chip = calloc(1, sizeof(Chip));
	size_t length;
	napi_value result;
	const uint8_t *rom = arrayAt(&call, 0, &length);
	memcpy(chip->rom, rom, length < sizeof(chip->rom) ? length : sizeof(chip->rom));
	chip->flash = arrayAt(&call, 1, &length);
	powerUp(chip);
	napi_create_external(env, chip, destroy, NULL, &result);
	return result;
}

/* (untilMs, wires, the address of fxAbort): returns why the firmware stopped, if it did. */
static napi_value run(napi_env env, napi_callback_info info)
{
	running = callOf(env, info);
	Chip *chip = running.chip;
	const uint32_t abortsAt = numberAt(&running, 3);
	napi_value failure = NULL;
	if (!chip->failure[0] && !setjmp(chip->stop)) {
		if (!chip->now)
			boot(chip);
		cpuRun(chip, MS(numberAt(&running, 1)), abortsAt);
		if (chip->cpu.pc == abortsAt)
			fail(chip, "the engine's exit status %u", chip->cpu.x[11]);
		return NULL;
	}
	napi_create_string_utf8(env, running.chip->failure, NAPI_AUTO_LENGTH, &failure);
	return failure;
}

static napi_value cpuState(napi_env env, napi_callback_info info)
{
	Chip *chip = callOf(env, info).chip;
	return LIST((double)chip->now / MS(1), chip->now - chip->idle, chip->cpu.pc, chip->cpu.x[1]);
}

static napi_value uartState(napi_env env, napi_callback_info info)
{
	Call call = callOf(env, info);
	Chip *chip = call.chip;
	int port = numberAt(&call, 1);
	Uart *uart = &chip->uarts[port];
	UartFormat format = uartFormat(chip, port);
	return LIST(uart->queued - uart->arrived, uart->overflowed, format.baud, format.dataBits, format.parity,
		format.stopBits, inputPin(chip, DATA_SIGNAL(port)), outputPin(chip, DATA_SIGNAL(port)));
}

static napi_value sendCharacters(napi_env env, napi_callback_info info)
{
	Call call = callOf(env, info);
	size_t count;
	const uint16_t *characters = arrayAt(&call, 2, &count);
	uartQueue(call.chip, numberAt(&call, 1), characters, count, MS(numberAt(&call, 3)));
	return NULL;
}

static napi_value obeyRts(napi_env env, napi_callback_info info)
{
	Call call = callOf(env, info);
	call.chip->uarts[(int)numberAt(&call, 1)].rtsPin = numberAt(&call, 2);
	return NULL;
}

static napi_value loopBack(napi_env env, napi_callback_info info)
{
	Call call = callOf(env, info);
	call.chip->uarts[(int)numberAt(&call, 1)].loopsBack = true;
	return NULL;
}

static napi_value setPin(napi_env env, napi_callback_info info)
{
	Call call = callOf(env, info);
	uint32_t bit = BIT((int)numberAt(&call, 1));
	call.chip->forced |= bit;
	call.chip->forcedLevels = (call.chip->forcedLevels & ~bit) | (numberAt(&call, 2) ? bit : 0);
	return NULL;
}

/* (address): how often it has been called since this was first asked. */
static napi_value callsOf(napi_env env, napi_callback_info info)
{
	Call call = callOf(env, info);
	Cpu *cpu = &call.chip->cpu;
	uint32_t address = numberAt(&call, 1), i = 0;
	while (i < cpu->watchCount && cpu->watches[i].address != address)
		i++;
	if (i == MAX_WATCHES) {
		napi_throw_range_error(env, NULL, "too many functions are counted");
		return NULL;
	}
	if (i == cpu->watchCount)
		cpu->watches[cpu->watchCount++].address = address;
	return fromNumber(env, cpu->watches[i].calls);
}

#define EXPORT(function) { .utf8name = #function, .method = function }

NAPI_MODULE_INIT()
{
	const napi_property_descriptor functions[] = {
		EXPORT(create), EXPORT(run), EXPORT(cpuState), EXPORT(uartState), EXPORT(sendCharacters), EXPORT(obeyRts),
		EXPORT(loopBack), EXPORT(setPin), EXPORT(callsOf)
	};
	napi_define_properties(env, exports, sizeof(functions) / sizeof(functions[0]), functions);
	return exports;
}
