import { checkRange, copyBytes, equalBytes as sameBytes, findByte, findOtherByte, xorBytes } from "#kernels";
import { equal, equalBytes, ok, throws } from "../support/assert.js";
import { bytesOf, randomBytes, seeded, textOf } from "../support/bytes.js";

describe("kernels", () => {
  it("copy a range between arrays and views, and nothing else", () => {
    const target = bytesOf("........");
    copyBytes(target.subarray(1), 1, bytesOf("-abcd").subarray(1), 1, 2);
    copyBytes(target, 5, bytesOf("xy"), 0, 2);
    copyBytes(target, 0, bytesOf("xy"), 1, 0);
    copyBytes(target, 8, bytesOf("xy"), 2, 0);
    equal(textOf(target), "..bc.xy.");
  });

  it("copy within one array, in both directions", () => {
    const buf = bytesOf("abcdef");
    copyBytes(buf, 1, buf, 0, 4);
    equal(textOf(buf), "aabcdf");
    copyBytes(buf, 0, buf, 2, 4);
    equal(textOf(buf), "bcdfdf");
  });

  it("find within the range only, and give an index in the array", () => {
    const buf = bytesOf("a\x00bb\xffa");
    equal(findByte(buf, 1, 5, 0x61), 5);
    equal(findByte(buf, 1, 4, 0x61), -1);
    equal(findByte(buf, 0, 6, 0), 1);
    equal(findByte(buf, 0, 6, 0xff), 4);
    equal(findByte(buf, 2, 0, 0x62), -1);
    equal(findOtherByte(buf, 2, 4, 0x62), 4);
    equal(findOtherByte(buf, 2, 2, 0x62), -1);
    equal(findOtherByte(buf, 2, 0, 0), -1);
  });

  it("agree with plain loops at every alignment and many lengths", () => {
    const buf = randomBytes(seeded(3), 304);
    [0, 1, 2, 3, 4, 7, 25, 65, 300].forEach((length, index) => {
      const offset = index === 8 ? 4 : index % 4;
      const copy = new Uint8Array(length + 1);
      let sum = 0;
      let first = -1;
      for (let i = offset + length - 1; i >= offset; i--) {
        sum ^= buf[i];
        if (buf[i] === buf[offset + length - 1]) first = i;
      }
      equal(xorBytes(buf, offset, length), sum);
      equal(findByte(buf, offset, length, length ? buf[offset + length - 1] : 0), first);
      copyBytes(copy, 1, buf, offset, length);
      ok(sameBytes(copy, 1, buf, offset, length));
      if (length) equalBytes(copy.subarray(1), buf.subarray(offset, offset + length));
      copy[length] ^= 1;
      equal(sameBytes(copy, 1, buf, offset, length), length === 0);
    });
  });

  it("throw for a range outside the buffer, and change nothing", () => {
    const buf = bytesOf("abcd");
    const other = bytesOf("12345678");
    [
      [0, 5],
      [4, 1],
      [5, 0],
      [-1, 1],
      [1, -1],
      [0.5, 1],
      [0, undefined],
      [0x7fffffff, 0x7fffffff],
    ].forEach((range) => {
      [checkRange, xorBytes, findByte, findOtherByte].forEach((kernel) =>
        throws(() => kernel(buf, range[0], range[1], 0)),
      );
      throws(() => copyBytes(buf, range[0], other, 0, range[1]));
      throws(() => copyBytes(other, 0, buf, range[0], range[1]));
      throws(() => sameBytes(other, 0, buf, range[0], range[1]));
    });
    equal(textOf(buf) + textOf(other), "abcd12345678");
  });
});
