import { computeCrc, crcValue, resetCrc, updateCrc } from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import { checkInteger } from "../io/check.js";
import { constant } from "../io/errors/error.js";
import { type CrcPolynomial, reverseBits } from "../../kernels/portable/crc.js";

/** A CRC's parameters, as CRC catalogues list them. */
export interface CrcModel {
  /** 8 to 32 bits. */
  readonly width: number;
  readonly poly: number;
  readonly init: number;
  readonly reflectIn: boolean;
  readonly reflectOut: boolean;
  readonly xorOut: number;
}

/** @allocates */
/* @__NO_SIDE_EFFECTS__ */
function preset(width: number, poly: number, init: number, reflect: boolean, xorOut: number): CrcModel {
  return constant({ width, poly, init, reflectIn: reflect, reflectOut: reflect, xorOut });
}

/** CRC-8/SMBUS, the packet error code of SMBus. */
export const CRC8_SMBUS: CrcModel = preset(8, 0x07, 0, false, 0);
/** The CRC-8 of Sensirion's sensors, catalogued as CRC-8/NRSC-5. */
export const CRC8_SENSIRION: CrcModel = preset(8, 0x31, 0xff, false, 0);
/** CRC-16/MODBUS. */
export const CRC16_MODBUS: CrcModel = preset(16, 0x8005, 0xffff, true, 0);
/** CRC-16/XMODEM. */
export const CRC16_XMODEM: CrcModel = preset(16, 0x1021, 0, false, 0);
/** CRC-16/IBM-3740, often called CCITT-FALSE. */
export const CRC16_IBM_3740: CrcModel = preset(16, 0x1021, 0xffff, false, 0);
/** The CRC-24Q of RTCM 3, catalogued as CRC-24/LTE-A. */
export const CRC24Q: CrcModel = preset(24, 0x864cfb, 0, false, 0);
/** The CRC-32 of Ethernet and zlib. */
export const CRC32: CrcModel = preset(32, 0x04c11db7, 0xffffffff, true, 0xffffffff);

/** Places a value of the model's width where the 32-bit register keeps it. */
function align(value: number, model: CrcModel): number {
  return model.reflectIn ? reverseBits(value, model.width) : value << (32 - model.width);
}

/** @allocates */
function polynomialOf(model: CrcModel): CrcPolynomial {
  const poly = align(model.poly, model);
  const table = new Int32Array(32);
  for (let index = 0; index < 32; index++) {
    const byte = index < 16 ? index : (index - 16) << 4;
    let register = model.reflectIn ? byte : byte << 24;
    for (let bit = 0; bit < 8; bit++)
      register = model.reflectIn
        ? (register >>> 1) ^ (register & 1 ? poly : 0)
        : (register << 1) ^ (register >>> 31 ? poly : 0);
    table[index] = register;
  }
  return { reflected: !!model.reflectIn, remainders: table.buffer, table };
}

export interface Crc {
  /** Adds the range, which defaults to the rest of `buf`. */
  update(buf: Uint8Array, offset?: number, length?: number): this;
  /** Starts over. */
  reset(): this;
  /** The CRC of one range alone. It leaves `value` as it is. */
  compute(buf: Uint8Array, offset?: number, length?: number): number;
  /** @internal */
  result(): number;
}

/** A running CRC of any model from 8 to 32 bits. */
export class Crc {
  /** @internal */
  register: number;
  /** @internal */
  readonly polynomial: CrcPolynomial;
  /** @internal */
  readonly initial: number;
  /** @internal */
  readonly reversesResult: boolean;
  /** @internal */
  readonly xorOut: number;
  /** The CRC's size in bits. */
  readonly width: number;

  constructor(model: CrcModel) {
    checkInteger("width", model.width, 8, 32);
    const max = -1 >>> (32 - model.width);
    checkInteger("poly", model.poly, 1, max);
    checkInteger("init", model.init, 0, max);
    checkInteger("xorOut", model.xorOut, 0, max);
    this.register = this.initial = align(model.init, model);
    this.polynomial = polynomialOf(model);
    this.reversesResult = !model.reflectIn !== !model.reflectOut;
    this.xorOut = model.xorOut | 0;
    this.width = model.width;
  }

  /** The CRC of all bytes since the last reset, as an unsigned number. Reading it changes nothing. */
  get value(): number {
    return this.result();
  }
}

useAsMethods(Crc.prototype, { update: updateCrc, reset: resetCrc, compute: computeCrc, result: crcValue });
