/* The pin claims of the SDK's header of this name, for an ESP32's pins. uart-lines.c defines them. */
#include <stdint.h>

uint8_t builtinUsePins(uint32_t bank, uint32_t pins);
void builtinFreePins(uint32_t bank, uint32_t pins);
