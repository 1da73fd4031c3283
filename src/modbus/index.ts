/**
 * Modbus RTU: a client and a server.
 * @packageDocumentation
 */
export { BROADCAST, ModbusClient, type ModbusClientOptions, type ModbusDone } from "./client.js";
export {
  Acknowledged,
  BusOccupied,
  IllegalAddress,
  IllegalFunction,
  IllegalValue,
  NoResponse,
  OtherException,
  ServerBusy,
  ServerFailure,
  WrongResponse,
} from "./errors.js";
export { ModbusServer, type ModbusServerOptions } from "./server.js";
export type { ModbusOptions } from "./station.js";
export type { ModbusBlock, ModbusRegisters, ModbusTable } from "./tables.js";
