import { Registers } from "steadyio/i2c";
import { ModdableI2cBus } from "steadyio/moddable";
import type { Side } from "../../case.js";
import { defineCases } from "../define.js";
import { I2C } from "../host.js";
import * as peers from "../peers/registers.js";

const REGISTER_ROUNDS = 1000;
const BLOCK_LENGTH = 8;

const ourRegisters: Side = (results) => {
  const registers = new Registers(new ModdableI2cBus({ io: I2C, data: 21, clock: 22 }).device(0x48));
  const block = new Uint8Array(BLOCK_LENGTH);
  return () => {
    for (let i = 0; i < REGISTER_ROUNDS; i++) {
      block[1] = i;
      if (registers.writeBytes(0x10, block)) continue;
      const value = registers.readUint16(0x10);
      if (typeof value !== "number") continue;
      results.count++;
      if (results.inspect) results.inspect(value);
    }
  };
};

const peerRegisters: Side = (results) => {
  const device = new peers.WordAndBlock();
  const block = new Uint8Array(BLOCK_LENGTH);
  return () => {
    for (let i = 0; i < REGISTER_ROUNDS; i++) {
      block[1] = i;
      device.writeBlock(0x10, block);
      const value = device.readWord(0x10, true);
      results.count++;
      if (results.inspect) results.inspect(value);
    }
  };
};

defineCases(() => [
  {
    name: "registers",
    goal: 0.9,
    bytes: REGISTER_ROUNDS * (BLOCK_LENGTH + 2),
    ours: ourRegisters,
    peer: peerRegisters,
  },
]);
