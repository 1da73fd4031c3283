/* libmodbus as server 17 on the terminal that is named, until it is killed. Its input tables count up from their address. */
#include <errno.h>
#include <modbus/modbus.h>
#include <stdio.h>

enum { SERVER = 17, SIZE = 2000 };

int main(int argc, char **argv)
{
	modbus_t *bus = argc == 2 ? modbus_new_rtu(argv[1], 115200, 'N', 8, 1) : NULL;
	modbus_mapping_t *tables = modbus_mapping_new(SIZE, SIZE, SIZE, SIZE);
	uint8_t request[MODBUS_RTU_MAX_ADU_LENGTH];
	int i;

	if (!bus || !tables || modbus_set_slave(bus, SERVER) || modbus_connect(bus)) {
		fprintf(stderr, "cannot serve: %s\n", modbus_strerror(errno));
		return 1;
	}
	for (i = 0; i < SIZE; i++) {
		tables->tab_input_bits[i] = i % 3 == 0;
		tables->tab_input_registers[i] = (uint16_t)(i * 257);
	}
	puts("ready");
	fflush(stdout);
	for (;;) {
		int length = modbus_receive(bus, request);
		if (length > 0)
			modbus_reply(bus, request, length, tables);
		else if (length < 0 && errno < MODBUS_ENOBASE && errno != ETIMEDOUT)
			return 0;
	}
}
