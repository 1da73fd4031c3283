import { crc8 } from "crc";
import fc from "fast-check";
import assert from "node:assert/strict";
import { PecMismatch } from "steadyio/i2c";
import { ADDRESS, cannedChip, registerRig } from "./rig.js";

const code = (...bytes) => crc8(Buffer.from(bytes));

describe("Registers with PEC, against the crc package", () => {
  it("agrees on the codes that the portable test uses", () => {
    assert.equal(code(0xb4, 0x07, 0xb5, 0xd2, 0x3a), 0x30);
    assert.equal(code(0xb4, 0x22, 0x07, 0xc8), 0x48);
  });

  it("covers both address bytes, the register and the data, and catches any flipped bit", () => {
    const data = fc.uint8Array({ minLength: 1, maxLength: 64 });
    fc.assert(
      fc.property(fc.constantFrom(8, 16), fc.nat(0xffff), data, fc.nat(), (addressWidth, at, bytes, flip) => {
        const register = at % 2 ** addressWidth;
        const address = addressWidth === 8 ? [register] : [register >> 8, register & 0xff];
        const reply = [...bytes, code(ADDRESS << 1, ...address, (ADDRESS << 1) | 1, ...bytes)];
        const { registers, chip } = registerRig({ addressWidth, pec: true }, cannedChip(reply));
        registers.writeBytes(register, bytes);
        assert.deepEqual(chip.sent, [...address, ...bytes, code(ADDRESS << 1, ...address, ...bytes)]);
        const buf = new Uint8Array(bytes.length);
        assert.equal(registers.readBytes(register, buf), undefined);
        assert.deepEqual(buf, bytes);
        reply[(flip >> 3) % reply.length] ^= 1 << (flip & 7);
        assert.equal(registers.readBytes(register, buf), PecMismatch);
      }),
      { seed: 1 },
    );
  });
});
