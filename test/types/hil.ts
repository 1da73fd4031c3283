import { type Board, HilAgent, HilError, type UnitInfo } from "steadyio/hil";
import type { I2cBus, UartPort } from "steadyio/hal";

declare const board: Board;
declare const port: UartPort;
declare const bus: I2cBus;
declare const unit: UnitInfo;

export const received: Promise<Uint8Array> = board.i2c().writeRead(0x48, [0], 2);
export const size: number = unit.type === "flash" ? unit.size : 0;

// @ts-expect-error a level is 0 or 1
void board.pin("out").write(2);
// @ts-expect-error text is not bytes, except on a serial port
void board.spi().write("9f");
// @ts-expect-error only a flash has a size
void unit.size;
// @ts-expect-error an agent serves only the I2C addresses that it lists
new HilAgent(port, { i2c: [{ name: "i2c", bus }] });
// @ts-expect-error an outcome is one of three
new HilError("Other", "maybe", "");
