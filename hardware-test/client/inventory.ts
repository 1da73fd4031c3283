import { FLASH, I2C, PIN, SPI, UART } from "../../src/hil/protocol.js";
import { isUnitName } from "../../src/hil/units.js";
import { malformedReply, type ReplyReader } from "./reply-reader.js";
import type { FlashInfo, UnitInfo } from "./unit-info.js";

/** What an agent says of itself. */
export interface Inventory {
  readonly name: string;
  readonly maxData: number;
  /** By number. A unit of a type from a later release is `undefined`. */
  readonly units: readonly (UnitInfo | undefined)[];
}

function readFlash(reply: ReplyReader, name: string, maxTransfer: number): FlashInfo {
  const [id, size, writeSize, eraseSize] = [reply.uint32(), reply.uint32(), reply.uint32(), reply.uint32()];
  if (size && !(writeSize && eraseSize)) throw malformedReply();
  const ranges = Array.from({ length: reply.uint8() }, () => ({
    address: reply.uint32(),
    length: reply.uint32(),
    writable: reply.uint8() !== 0,
  }));
  return { name, type: "flash", maxTransfer, id, size, writeSize, eraseSize, ranges };
}

/** Reads the description of one unit. */
export function readUnit(reply: ReplyReader, maxData: number): UnitInfo | undefined {
  const [type, name] = [reply.uint8(), reply.text()];
  if (!isUnitName(name)) throw malformedReply();
  switch (type) {
    case I2C:
      return {
        name,
        type: "i2c",
        maxTransfer: Math.min(reply.uint32(), maxData),
        addresses: [...reply.bytes(reply.uint8())],
      };
    case SPI:
      return { name, type: "spi", maxTransfer: maxData };
    case FLASH:
      return readFlash(reply, name, maxData);
    case PIN:
      return { name, type: "pin", input: reply.uint8() !== 0, output: reply.uint8() !== 0 };
    case UART:
      return { name, type: "uart", maxTransfer: maxData };
    default:
      return undefined;
  }
}
