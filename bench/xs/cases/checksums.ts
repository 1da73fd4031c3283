// The checksum of a short frame, where a call costs most beside the work.
import {
  byteSum,
  byteXor,
  type Checksum,
  Crc,
  CRC16_MODBUS,
  fletcher16,
  fletcher8,
  invertedSum,
  negatedSum,
} from "steadyio/codec";
import type { Case, Side } from "../../case.js";
import { defineCases } from "../define.js";

const FRAMES = 1000;
const LENGTH = 6;

function sum(buf: Uint8Array, offset: number, length: number): number {
  let total = 0;
  for (const end = offset + length; offset < end; offset++) total += buf[offset];
  return total;
}

function xor(buf: Uint8Array, offset: number, length: number): number {
  let total = 0;
  for (const end = offset + length; offset < end; offset++) total ^= buf[offset];
  return total;
}

function fletcher(modulus: number): Checksum {
  return (buf, offset, length) => {
    let a = 0;
    let b = 0;
    for (const end = offset + length; offset < end; offset++) b += a += buf[offset];
    return (a % modulus) | ((b % modulus) << 8);
  };
}

function modbus(): Checksum {
  const table = new Uint16Array(256).map((_, entry) => {
    for (let bit = 0; bit < 8; bit++) entry = (entry >> 1) ^ (entry & 1 ? 0xa001 : 0);
    return entry;
  });
  return (buf, offset, length) => {
    let crc = 0xffff;
    for (const end = offset + length; offset < end; offset++)
      crc = table[(crc ^ buf[offset]) & 0xff] ^ (crc >> 8);
    return crc;
  };
}

defineCases(({ binary }) => {
  const sideOf =
    (checksum: Checksum): Side =>
    (results) =>
    () => {
      for (let i = 0; i < FRAMES; i++) {
        const value = checksum(binary, i, LENGTH);
        if (results.inspect) results.inspect(value);
      }
      results.count += FRAMES;
    };
  const caseOf = (name: string, ours: Checksum, peer: Checksum): Case => ({
    name,
    bytes: FRAMES * LENGTH,
    ours: sideOf(ours),
    peer: sideOf(peer),
  });
  const crc = new Crc(CRC16_MODBUS);
  return [
    caseOf("byteSum", byteSum, sum),
    caseOf("negatedSum", negatedSum, (buf, offset, length) => -sum(buf, offset, length)),
    caseOf("invertedSum", invertedSum, (buf, offset, length) => ~sum(buf, offset, length)),
    caseOf("byteXor", byteXor, xor),
    caseOf("fletcher8", fletcher8, fletcher(256)),
    caseOf("fletcher16", fletcher16, fletcher(255)),
    caseOf("crc16", (buf, offset, length) => crc.compute(buf, offset, length), modbus()),
    caseOf(
      "crc16, running",
      (buf, offset, length) => crc.reset().update(buf, offset, length).value,
      modbus(),
    ),
  ];
});
