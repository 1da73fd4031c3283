/**
 * A serial port of our own for the ESP32 family and the RP2040, whose interrupt fills and drains fixed rings.
 * @packageDocumentation
 */
export { InterruptUartPort, type InterruptUartPortOptions } from "./interrupt-uart-port.js";
