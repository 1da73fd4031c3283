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

typedef struct {
	uint32_t fifoSize;
} UartCore;

#endif
