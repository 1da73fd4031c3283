import {
  BIG_ENDIAN,
  equalsText,
  findByte,
  getFloat,
  getInt,
  getUint,
  LITTLE_ENDIAN,
  parseDecimal,
  parseHex,
  setFloat,
  setInt,
  setUint,
  startsWithText,
} from "steadyio";
import { equal, ok } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";
import { allocatesNothing } from "../support/engine.js";

describe("the frame helpers", () => {
  allocatesNothing("storing and fetching numbers", () => {
    const frame = new Uint8Array(16);
    return () => {
      equal(setUint(frame, 1, 0xfedcba98, 4, LITTLE_ENDIAN), 5);
      equal(setInt(frame, 5, -2, 3, BIG_ENDIAN), 8);
      equal(setFloat(frame, 8, -0.1, 8), 16);
      equal(getUint(frame, 1, 4, LITTLE_ENDIAN), 0xfedcba98);
      equal(getInt(frame, 5, 3), -2);
      equal(getFloat(frame, 8, 8), -0.1);
    };
  });

  allocatesNothing("comparing and parsing", () => {
    const frame = bytesOf("T=-21.5,fF,0.1000000000000000000001");
    return () => {
      ok(startsWithText(frame, 0, 10, "T=") && !equalsText(frame, 0, 10, "T="));
      equal(findByte(frame, 0, 10, 44), 7);
      equal(parseDecimal(frame, 2, 5), -21.5);
      equal(parseHex(frame, 8, 2), 255);
      ok(parseDecimal(frame, 11, 24) > 0.09 && isNaN(parseDecimal(frame, 0, 3)));
    };
  });
});
