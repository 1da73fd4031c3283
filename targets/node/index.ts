/**
 * Node as a target: a clock, serial ports, file descriptors, and adapters for Node and WHATWG streams.
 * @packageDocumentation
 */
export { NodeClock } from "./clock.js";
export { fromNodeError } from "./errors.js";
export { FileStream, openFile } from "./file-stream.js";
export { NodeReader, type NodeReaderOptions } from "./node-reader.js";
export { NodeWriter, type NodeWriterOptions } from "./node-writer.js";
export {
  listSerialPorts,
  type NodeSerialPort,
  openSerialPort,
  type SerialPortOptions,
} from "./serial-port.js";
export { StreamPort, type StreamPortOptions } from "./stream-port.js";
export {
  type AdapterOptions,
  toNodeReadable,
  toNodeWritable,
  toWebReadable,
  toWebWritable,
} from "./to-stream.js";
export type { SerialPortInfo } from "./sysfs-ports.js";
