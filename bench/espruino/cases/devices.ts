// Registers on an I2C controller that takes no wire time, and records in the Linux build's flash.
import { unwrap, WouldBlock } from "steadyio";
import { EspruinoFlash, EspruinoI2cBus } from "steadyio/espruino";
import { FlashLog } from "steadyio/flash";
import { Registers } from "steadyio/i2c";
import type { Results, Side } from "../../case.js";
import { defineCases } from "../define.js";

const ROUNDS = 100;
const ADDRESS = 0x48;
const RECORD = 24;
const PAGES = 8;

const reply = new Uint8Array([0x15, 0x90]);
const i2c = { setup: () => undefined, writeTo: () => undefined, readFrom: () => reply } as unknown as I2C;
const flash = global.require("Flash");
const area: { addr: number } = flash.getFree()[0];
const pageSize: number = flash.getPage(area.addr).length;

function repeat(results: Results, step: (round: number) => number): () => void {
  return () => {
    for (let round = 0; round < ROUNDS; round++) {
      const value = step(round);
      results.count++;
      if (results.inspect) results.inspect(value);
    }
  };
}

const ourRegisters: Side = (results) => {
  const registers = new Registers(new EspruinoI2cBus(i2c, { scl: D1, sda: D2 }).device(ADDRESS));
  return repeat(results, (round) => (registers.writeUint8(1, round) || registers.readUint16(0)) as number);
};

const peerRegisters: Side = (results) =>
  repeat(results, (round) => {
    i2c.writeTo(ADDRESS, [1, round]);
    i2c.writeTo({ address: ADDRESS, stop: false }, 0);
    const bytes = i2c.readFrom(ADDRESS, 2);
    return (bytes[0] << 8) | bytes[1];
  });

const ourLog: Side = (results) => {
  const log = new FlashLog(new EspruinoFlash({ address: area.addr, size: PAGES * pageSize }), {
    whenFull: "overwrite",
  });
  const record = new Uint8Array(RECORD);
  let isMounted = false;
  return repeat(results, (round) => {
    // Two logs are made on this flash, one after the other.
    if (!isMounted) isMounted = !unwrap(log.mount());
    record[0] = round;
    let result;
    while ((result = log.append(record)) === WouldBlock);
    return unwrap(result);
  });
};

/** It stores a length and a CRC with each record, and goes round the pages. It neither reads back nor survives a reset. */
const peerLog: Side = (results) => {
  const base = area.addr + PAGES * pageSize;
  const record = new Uint8Array(RECORD);
  const header = new Uint32Array(2);
  const size = header.byteLength + RECORD;
  let at = 0;
  return repeat(results, (round) => {
    record[0] = round;
    if (at % pageSize === 0) flash.erasePage(base + at);
    header[0] = RECORD;
    header[1] = E.CRC32(record);
    flash.write([header.buffer, record], base + at);
    at = (at + size) % (PAGES * pageSize);
    return RECORD;
  });
};

defineCases([
  { name: "registers", bytes: ROUNDS * 3, ours: ourRegisters, peer: peerRegisters },
  { name: "log-append", bytes: ROUNDS * RECORD, ours: ourLog, peer: peerLog },
]);
