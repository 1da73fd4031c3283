/**
 * Modbus RTU clients and servers.
 * @packageDocumentation
 */
export {};
