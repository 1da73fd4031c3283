// Each maker's habits, as the sources named in docs/flash.md give them.
import assert from "node:assert/strict";
import { unwrap } from "steadyio";
import { SpiNor, UnknownFlashChip, WriteProtected } from "steadyio/flash";
import { basicTable, otherTable, sfdpOf } from "./sfdp-tables.js";
import { erase, openRig, rig } from "./support.js";

const KIB = 0x400;
const MIB = 0x100000;
const DATA = Uint8Array.of(1, 2, 3, 4);

/** Collects the opcode of each command from now on. */
function opcodesOf(chip) {
  const opcodes = [];
  const { select, exchange } = chip;
  let isFirst = false;
  chip.select = () => {
    isFirst = true;
    select.call(chip);
  };
  chip.exchange = (buf, offset, length) => {
    if (isFirst) opcodes.push(buf[offset]);
    isFirst = false;
    exchange.call(chip, buf, offset, length);
  };
  return opcodes;
}

/** Clocks raw commands, and gives the last byte of the last answer. */
function send(device, ...commands) {
  return commands
    .map((command) => Uint8Array.from(command))
    .map((bytes) => (device.transfer(bytes), bytes.at(-1)))
    .at(-1);
}

describe("SpiNor on a chip without SFDP", () => {
  // The size, the page, the smallest erase, and the opcode that erases 64 KiB.
  const chips = {
    AT25DF321A: [0x1f4701, 4 * MIB, 256, 4 * KIB, 0xd8],
    AT25SF041: [0x1f8401, 512 * KIB, 256, 4 * KIB, 0xd8],
    EN25F10: [0x1c3111, 128 * KIB, 256, 4 * KIB, 0x20],
    EN25S16: [0x1c3815, 2 * MIB, 256, 4 * KIB, 0x20],
    GD25Q512: [0xc84010, 64 * KIB, 256, 4 * KIB, 0x20],
    IS25WX128: [0x9d5b18, 16 * MIB, 256, 4 * KIB, 0x20],
    M25P16: [0x202015, 2 * MIB, 256, 64 * KIB, 0xd8],
    M45PE10: [0x204011, 128 * KIB, 256, 64 * KIB, 0xd8],
    MX25L3205: [0xc22016, 4 * MIB, 256, 64 * KIB, 0xd8],
    MX25L5121E: [0xc22210, 64 * KIB, 32, 4 * KIB, 0x20],
    MX25U12835F: [0xc22538, 16 * MIB, 256, 4 * KIB, 0xd8],
    SST25VF040B: [0xbf258d, 512 * KIB, 1, 4 * KIB, 0xd8],
    SST25VF032B: [0xbf254a, 4 * MIB, 1, 4 * KIB, 0xd8],
    SST25WF010: [0xbf2502, 128 * KIB, 1, 4 * KIB, 0x20],
    W25P16: [0xef2015, 2 * MIB, 256, 64 * KIB, 0xd8],
    W25X40: [0xef3013, 512 * KIB, 256, 4 * KIB, 0xd8],
    XM25QH64C: [0x204017, 8 * MIB, 256, 4 * KIB, 0xd8],
  };
  for (const [name, [jedecId, ...expected]] of Object.entries(chips))
    it(`knows the ${name}`, () => {
      const { flash, chip } = openRig({ jedecId, sfdp: false });
      const opcodes = opcodesOf(chip);
      unwrap(flash.startErase(0, 64 * KIB));
      assert.deepEqual([flash.size, flash.pageSize, flash.eraseSize, opcodes[2]], expected);
    });

  it("does not guess where blocks are irregular, or an ID is ambiguous", () => {
    const unknown = {
      EN25B16: 0x1c2015,
      M25P10: 0x202011,
      M25P128: 0x202018,
      W77Q16JW: 0xef8a16,
      AT45DB161D: 0x1f2600,
      AT26DF041: 0x1f4400,
    };
    for (const [name, jedecId] of Object.entries(unknown))
      assert.equal(rig({ jedecId, sfdp: false }).flash.open(), UnknownFlashChip, name);
  });
});

describe("SpiNor with each maker's protection", () => {
  // The bits of status register 1 that protect, and whether bit 6 of the second inverts them.
  const chips = {
    AT25DF321A: [0x1f4701, 0x0c, false],
    AT25DQ161: [0x1f8600, 0x0c, false],
    AT25SF161: [0x1f8601, 0x1c, false],
    AT25SL128A: [0x1f4218, 0x1c, true],
    EN25QH32B: [0x1c7016, 0x3c, false],
    GD25LB256F: [0xc86019, 0x3c, true],
    GD25Q64: [0xc84017, 0x1c, true],
    GD25Q256E: [0xc84019, 0x3c, false],
    IS25LP128: [0x9d6018, 0x3c, false],
    MT35XU02G: [0x2c5b1c, 0x5c, false],
    MX25L12835F: [0xc22018, 0x3c, false],
    N25Q128: [0x20ba18, 0x5c, false],
    S25FL128L: [0x016018, 0x1c, true],
    S25FL256S: [0x010219, 0x1c, false],
    SST25VF016B: [0xbf2541, 0x1c, false],
    W25Q128: [0xef4018, 0x1c, true],
    W25Q256: [0xef4019, 0x3c, true],
    XM25QH128C: [0x204018, 0x1c, true],
  };
  for (const [name, [jedecId, bits, inverts]] of Object.entries(chips))
    it(`reads that of the ${name}`, () => {
      const { flash, chip } = openRig({ jedecId });
      for (const bit of [0x04, 0x08, 0x10, 0x20, 0x40, 0x80]) {
        chip.status = bit;
        assert.equal(flash.isProtected(), (bits & bit) !== 0, `bit ${bit}`);
      }
      chip.status2 = 0x40;
      assert.equal(flash.isProtected(), inverts);
    });

  it("unlocks an SST26 of every size", () => {
    for (const code of [0x41, 0x42, 0x43, 0x51, 0x53, 0x54, 0x58]) {
      const { flash } = openRig({ sst26: true, jedecId: 0xbf2600 + code });
      assert.equal(flash.isProtected(), true);
      assert.equal(flash.unlock() || flash.program(0, DATA), 4);
    }
  });

  for (const [name, jedecId] of [
    ["an S25FL-S, which stays busy", 0x012018],
    ["a Micron chip, which keeps a flag", 0x20ba18],
  ]) {
    it(`clears the refusal of ${name}`, () => {
      const { flash, chip, clock } = openRig({ jedecId });
      chip.status = 6 << 2;
      assert.equal(flash.program(0x4000, DATA), WriteProtected);
      assert.equal(erase(flash, clock, 0x4000, 0x1000), WriteProtected);
      assert.equal(flash.program(0, DATA), 4);
      assert.ok(clock.now() < 5);
    });

    it(`opens ${name} from a refusal before a reset`, () => {
      const { flash, chip, device } = rig({ jedecId });
      chip.status = 6 << 2;
      send(device, [0x06], [0x02, 0, 0x40, 0, 0]);
      assert.ok(jedecId === 0x012018 ? send(device, [0x05, 0]) & 1 : send(device, [0x70, 0]) & 2);
      assert.equal(flash.open() || flash.program(0, DATA), 4);
    });
  }
});

describe("SpiNor with each maker's 4-byte addresses", () => {
  const claiming32MiB = (fields, ...others) =>
    sfdpOf([basicTable({ density: 0x0fffffff, ...fields }), ...others]);

  /** The opcode that erases `length` bytes past 16 MiB. */
  function eraseOpcodeOf(options, length) {
    const { flash, chip } = openRig(options);
    const opcodes = opcodesOf(chip);
    flash.startErase(16 * MIB, length);
    return opcodes[opcodes.indexOf(0x05) + 1];
  }

  it("leaves a W25Q256FV with its 3-byte addresses in the lower half", () => {
    const { flash, chip, clock, device } = openRig({ size: 32 * MIB, fourByte: "mode" });
    unwrap(flash.program(0, DATA));
    flash.close();
    assert.equal(send(device, [0x03, 0, 0, 0, 0]), 1);
    assert.equal(send(device, [0xb7], [0xe9], [0x03, 0, 0, 0, 0]), 0xff);
    chip.fourByteMode = true;
    const lowerHalf = new SpiNor(device, clock, { size: 16 * MIB, detect: false });
    const back = new Uint8Array(4);
    unwrap(lowerHalf.open() || lowerHalf.read(0, back));
    assert.deepEqual(back, DATA);
  });

  it("reads across the dies of an N25Q512A", () => {
    const size = 64 * MIB;
    const { flash, chip } = openRig({
      size,
      storage: new Uint8Array(size),
      jedecId: 0x20ba20,
      fourByte: "latched-mode",
    });
    chip.storage.set(DATA, 32 * MIB - 2);
    const back = new Uint8Array(5);
    assert.equal(flash.read(32 * MIB - 2, back, 1), 4);
    assert.deepEqual(back.subarray(1), DATA);
  });

  it("uses the mode of a GD25LQ256, which may lack the opcodes", () => {
    const options = { jedecId: 0xc86019, sfdp: claiming32MiB({ words: 9, minor: 0 }), fourByte: "mode" };
    assert.equal(eraseOpcodeOf(options, 4 * KIB), 0x20);
    assert.equal(eraseOpcodeOf({ ...options, jedecId: 0xc84019 }, 4 * KIB), 0x21);
  });

  it("corrects a table that lists 3-byte opcodes as 4-byte ones", () => {
    const table = otherTable(0xff84, [0x41, 0x06, 0, 0, 0x20, 0xd8, 0xff, 0xff]);
    assert.equal(eraseOpcodeOf({ jedecId: 0x342b19, sfdp: claiming32MiB({}, table) }, 64 * KIB), 0xdc);
  });

  it("erases 32 KiB of an S25FL256L with its own opcode", () => {
    const sfdp = claiming32MiB({ erases: [12, 0x20, 15, 0x52] });
    assert.equal(eraseOpcodeOf({ jedecId: 0x016019, sfdp }, 32 * KIB), 0x53);
    assert.equal(eraseOpcodeOf({ jedecId: 0x9d6019, sfdp }, 32 * KIB), 0x5c);
  });

  it("ends the mode with each maker's opcode", () => {
    for (const [jedecId, exit] of [
      [0xc22019, 0xe9],
      [0x9d6019, 0x29],
      [0x342a1a, 0xb8],
    ]) {
      const { flash, chip } = rig({ jedecId });
      const opcodes = opcodesOf(chip);
      unwrap(flash.open());
      assert.deepEqual(
        opcodes.filter((opcode) => [0xe9, 0x29, 0xb8].includes(opcode)),
        [exit],
      );
    }
  });

  it("gives an S25HL-T its 448 us to wake", () => {
    const { flash, clock } = openRig();
    unwrap(flash.sleep());
    const before = clock.now();
    unwrap(flash.wake());
    assert.ok(clock.now() - before >= 0.448);
  });
});

describe("SpiNor on a chip that earlier firmware left in a mode", () => {
  const chips = {
    W25Q80: [0xef4014, "continuous-read", "quad", "suspended"],
    W25M512JV: [0xef7119, "second-die"],
    SST25VF080B: [0xbf258e, "auto-increment"],
    SST26VF016B: [0xbf2641, "quad", "suspended"],
    MX25L6405: [0xc22017, "otp", "suspended"],
    EN25Q16: [0x1c3015, "otp"],
  };
  for (const [name, [jedecId, ...modes]] of Object.entries(chips))
    for (const mode of modes)
      it(`ends ${mode} on the ${name}`, () => {
        const { flash, chip, clock } = rig({ jedecId });
        chip.storage.set(DATA);
        chip.mode = mode;
        unwrap(flash.open());
        const stored = new Uint8Array(4);
        assert.deepEqual([flash.read(0, stored), stored, chip.statusWrites], [4, DATA, 0]);
        assert.equal(clock.now() >= 45, mode === "suspended", "it waits for the erase that it resumes");
        assert.equal(erase(flash, clock, 0, 4 * KIB), undefined);
        assert.equal(chip.storage[0], 0xff);
      });

  it("points each maker's 3-byte addresses back at the first 16 MiB", () => {
    for (const jedecId of [0xef4019, 0xc22019, 0xc22539, 0x20ba19, 0x204019, 0xc84019, 0x9d6019, 0x010219]) {
      const { flash, chip } = rig({ jedecId });
      chip.highAddressByte = 1;
      unwrap(flash.open());
      assert.equal(chip.highAddressByte, 0, jedecId.toString(16));
    }
  });

  it("resets an S25FS, which has no other way out of 4-byte mode, and no other chip", () => {
    for (const jedecId of [0x012018, 0x016018, 0xef4018]) {
      const { flash, chip } = rig({ jedecId });
      const opcodes = opcodesOf(chip);
      unwrap(flash.open());
      assert.equal(opcodes.join().includes(`${0x66},${0x99}`), jedecId === 0x012018);
    }
  });
});

describe("the simulated chip's IDs", () => {
  // What an MX25L1605D and an FM25Q32 answer in the captures of sigrok-dumps.
  for (const [jedecId, sent, answer] of [
    [0xc22015, "9fffffffff", "ffc22015c2"],
    [0xc22015, "900000000000", "ffffffffc214"],
    [0xc22015, "ab0000000000", "ffffffff1414"],
    [0xf83216, "ab00000000", "ffffffff15"],
  ])
    it(`answer ${sent} with ${answer}`, () => {
      const bytes = Buffer.from(sent, "hex");
      rig({ jedecId }).device.transfer(bytes);
      assert.equal(bytes.toString("hex"), answer);
    });
});
