import {
  Crc,
  CRC16_IBM_3740,
  CRC16_MODBUS,
  CRC16_XMODEM,
  CRC24Q,
  CRC32,
  byteSum,
  byteXor,
  fletcher16,
  fletcher8,
  invertedSum,
  negatedSum,
  CRC8_SENSIRION,
  CRC8_SMBUS,
} from "steadyio/codec";
import { equal, throws } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";

const model = (width, poly, init, reflectIn, reflectOut, xorOut) => ({
  width,
  poly,
  init,
  reflectIn,
  reflectOut,
  xorOut,
});

// Each model's CRC of "123456789", from Greg Cook's catalogue of parametrised CRC algorithms.
const CATALOGUE = [
  ["CRC-8/SMBUS", CRC8_SMBUS, 0xf4],
  ["CRC-8/NRSC-5", CRC8_SENSIRION, 0xf7],
  ["CRC-16/MODBUS", CRC16_MODBUS, 0x4b37],
  ["CRC-16/XMODEM", CRC16_XMODEM, 0x31c3],
  ["CRC-16/IBM-3740", CRC16_IBM_3740, 0x29b1],
  ["CRC-24/LTE-A", CRC24Q, 0xcde703],
  ["CRC-32", CRC32, 0xcbf43926],
  ["CRC-12/UMTS", model(12, 0x80f, 0, false, true, 0), 0xdaf],
  ["CRC-15/CAN", model(15, 0x4599, 0, false, false, 0), 0x059e],
  ["CRC-16/RIELLO", model(16, 0x1021, 0xb2aa, true, true, 0), 0x63d0],
  ["CRC-24/BLE", model(24, 0x65b, 0x555555, true, true, 0), 0xc25a56],
  ["CRC-31/PHILIPS", model(31, 0x04c11db7, 0x7fffffff, false, false, 0x7fffffff), 0x0ce9e46c],
  ["CRC-32/BZIP2", model(32, 0x04c11db7, 0xffffffff, false, false, 0xffffffff), 0xfc891918],
  ["CRC-32/ISCSI", model(32, 0x1edc6f41, 0xffffffff, true, true, 0xffffffff), 0xe3069283],
];

describe("Crc", () => {
  const digits = bytesOf("123456789");

  CATALOGUE.forEach((entry) =>
    it("gives the catalogue's value for " + entry[0] + ", whole and in pieces", () => {
      const crc = new Crc(entry[1]);
      equal(crc.update(digits).value, entry[2]);
      crc.reset().update(digits, 0, 4).update(digits, 4, 0);
      equal(crc.value, new Crc(entry[1]).update(bytesOf("1234")).value);
      equal(crc.compute(bytesOf("-123456789"), 1), entry[2]);
      equal(crc.update(digits, 4).value, entry[2]);
    }),
  );

  it("gives the value in Sensirion's datasheets", () =>
    equal(new Crc(CRC8_SENSIRION).update(bytesOf("\xbe\xef")).value, 0x92));

  it("throws for a model out of range, or a bad range, and changes nothing", () => {
    throws(() => new Crc(model(7, 9, 0, false, false, 0)), "width");
    throws(() => new Crc(model(33, 9, 0, false, false, 0)), "width");
    throws(() => new Crc(model(8, 0x107, 0, false, false, 0)), "poly");
    const crc = new Crc(CRC32).update(digits);
    throws(() => crc.update(digits, 5, 5), "range");
    equal(crc.value, 0xcbf43926);
  });
});

describe("the plain checksums", () => {
  it("give known values", () => {
    const bytes = bytesOf("-abcdef\xff");
    equal(byteSum(bytes, 1, 7), 852);
    equal(negatedSum(bytes, 1, 7) & 0xff, 0xac);
    equal(invertedSum(bytes, 1, 7) & 0xff, 0xab);
    equal(byteXor(bytes, 1, 7), 0xf8);
    equal(fletcher16(bytes, 1, 5), 0xc8f0);
    equal(fletcher16(bytes, 1, 6), 0x2057);
    equal(fletcher8(bytesOf("\x0a\x04\x00\x00"), 0, 4), 0x340e);
    throws(() => byteSum(bytes, 1, 8), "range");
  });
});
