// The fronts of Registers and ModdableI2cDevice, against their script and against arguments that no sane caller passes.
import { registerFronts } from "#kernels";
import { defineRegisterMap, Eeprom24Cxx, Registers } from "steadyio/i2c";
import { ModdableI2cBus } from "../../targets/moddable/i2c-bus.js";
import { equal, ok } from "../support/assert.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { attempt, pick, shown, someNumber, WRONG } from "./arguments.js";
import { collect } from "./host.js";

/** A bus whose host notes each call, answers with seeded bytes, and fails now and then. */
function rig(random, during = () => {}) {
  const heard = [];
  const call = (name, request, reply) => {
    heard.push(`${name} ${request?.join()} ${reply?.length}`);
    during();
    if (!random(12)) throw new Error("failed");
    reply?.set(randomBytes(random, reply.length));
  };
  class Host {
    write = (request) => call("write", request);
    read = (reply) => call("read", undefined, reply);
    writeRead = (request, reply) => call("writeRead", request, reply);
    close() {}
  }
  const bus = new ModdableI2cBus({ io: Host, maxTransfer: 10 });
  return { heard, bus, device: bus.device(0x5a) };
}

/** The same device with its fronts removed, behind the interface that any target has. */
function inScript(device) {
  for (const name of ["exchangeInPlace", "read", "write", "writeRead"]) device[name] = device[name].general;
  return {
    address: device.address,
    maxTransfer: device.maxTransfer,
    read: (...args) => device.read(...args),
    write: (...args) => device.write(...args),
    writeRead: (...args) => device.writeRead(...args),
  };
}

function someField(random) {
  const width = 8 + 8 * random(4);
  const shift = random(width);
  const map = defineRegisterMap({
    register: {
      address: random(300),
      width,
      signed: !random(2),
      byteOrder: pick(random, ["big", "little", undefined]),
      fields: {
        part: {
          shift,
          width: 1 + random(width - shift),
          signed: !random(2),
          access: pick(random, ["read", "write", undefined, undefined]),
        },
        flag: { shift: random(width), trigger: true },
      },
    },
  });
  return random(3) ? map.register.part : map.register;
}

const someValue = (random) => (random(2) ? random(5) - 2 : someNumber(random));
const someOrder = (random) => pick(random, ["big", "little", undefined, undefined, "middle"]);
const range = (random) => [randomBytes(random, 11), random(3), random(11)];

function tickingClock() {
  let time = 0;
  return { now: () => time, delay: (ms) => (time += ms) };
}

function argumentsOf(name, random) {
  const register = random(280);
  if (name === "get" || name === "set") return [someField(random), someValue(random)];
  if (name === "waitFor") return [someField(random), random(2), tickingClock(), random(5) - 1];
  if (name === "waitForBits")
    return [register, 3, random(5), tickingClock(), random(5) - 1, pick(random, [undefined, 16, 32])];
  if (name.endsWith("Bytes")) return [register, ...range(random)];
  if (name === "readValue") return [register, 1 + random(4), someOrder(random)];
  if (name !== "updateBits")
    return [register, ...(name.startsWith("write") ? [someValue(random)] : []), someOrder(random)];
  const mask = random(2 ** 16) << (8 * random(3));
  return [
    register,
    mask,
    (mask & random(2 ** 31 - 1)) | (random(9) ? 0 : 1),
    pick(random, [undefined, 16, 24, 32, 32, 12]),
  ];
}

const DEVICE_CALLS = {
  write: range,
  read: range,
  writeRead: (random) => [randomBytes(random, 11), random(12), ...range(random)],
};
const someOptions = (random) => ({
  addressWidth: random(3) ? 8 : 16,
  byteOrder: pick(random, ["big", "little"]),
  autoIncrement: random(3) ? 0 : 0x80,
  pec: !random(3),
});

describe("the fronts of Registers and ModdableI2cDevice", () => {
  for (const name of [...Object.keys(registerFronts), ...Object.keys(DEVICE_CALLS)])
    it(`${name} sends and returns what script does`, () => {
      let sent = 0;
      for (let seed = 0; seed < 12; seed++) {
        const histories = ["C", "script in place", "script"].map((where) => {
          const random = seeded(seed);
          const { heard, bus, device } = rig(random);
          const plain = where === "C" ? device : inScript(device);
          const registers = new Registers(where === "script" ? plain : device, someOptions(random));
          if (where !== "C")
            for (const method in registerFronts) registers[method] = registers[method].general;
          const results = Array.from({ length: 10 }, (_, step) => {
            if (step === 9) bus.close();
            const args = DEVICE_CALLS[name]?.(random) ?? argumentsOf(name, random);
            return [
              attempt(() => (DEVICE_CALLS[name] ? device : registers)[name](...args)),
              args[1],
              args[0].length && args[0],
              args[2],
            ];
          });
          sent += heard.length;
          return shown([results, heard]);
        });
        equal(histories[0], histories[1], `seed ${seed}`);
        equal(histories[0], histories[2], `seed ${seed}`);
      }
      ok(sent > 30);
    });

  it("take an Eeprom24Cxx through the same steps as script", () => {
    const kinds = new Set();
    for (let seed = 0; seed < 24; seed++) {
      const histories = [true, false].map((inC) => {
        const random = seeded(seed);
        const clock = tickingClock();
        let isBusy = false;
        const { heard, bus } = rig(random, () => {
          if (isBusy) throw new Error("busy");
        });
        const size = pick(random, [128, 1024, 4096, 131072]);
        const eeprom = new Eeprom24Cxx(bus, clock, { size, verify: !random(2), timeoutMs: 2 });
        if (!inC) eeprom.inPlace = undefined;
        const results = Array.from({ length: 30 }, () => {
          const args = range(random);
          const result = pick(random, [
            () => eeprom.seek(pick(random, [size, 256, 65536, 20]) - random(12)),
            () => attempt(() => eeprom.read(...args)),
            () => attempt(() => eeprom.write(...args)),
            () => eeprom.flush(),
            () => clock.delay(1),
            () => (isBusy = !isBusy),
          ])();
          kinds.add(result?.kind);
          return [result, args[0]];
        });
        return shown([results, heard]);
      });
      equal(histories[0], histories[1], `seed ${seed}`);
    }
    for (const kind of ["WouldBlock", "TimedOut", "PermissionDenied", "WriteZero"]) ok(kinds.has(kind), kind);
  });

  it("survive an Eeprom24Cxx that is damaged", () => {
    const { bus } = rig(() => 1);
    const open = () => new Eeprom24Cxx(bus, tickingClock(), { size: 4096 });
    for (const key of Object.keys(open()))
      for (const value of WRONG) {
        const [idle, busy] = [open(), open()];
        busy.write(new Uint8Array(4));
        idle[key] = busy[key] = value;
        attempt(() => idle.read(new Uint8Array(12)));
        attempt(() => idle.write(new Uint8Array(12)));
        attempt(() => busy.flush());
      }
  });

  it("accept a reply whose packet error code is right", () => {
    const { device } = rig(() => 1);
    device.host.writeRead = (_, reply) => reply.set([0xd2, 0x3a, 0x30]);
    equal(new Registers(device, { pec: true, byteOrder: "little" }).readUint16(7), 0x3ad2);
  });

  const everyCall = (random, registers, device, change) => {
    for (const name of [
      "readInt24",
      "writeUint16",
      "readBytes",
      "writeBytes",
      "updateBits",
      "get",
      "set",
      "readValue",
    ])
      attempt(() => registers[name](...change(argumentsOf(name, random))));
    for (const name in DEVICE_CALLS) attempt(() => device[name](...change(DEVICE_CALLS[name](random))));
  };

  it("throw for, or stay within, any wrong argument", () => {
    const random = seeded(1);
    const { device } = rig(random);
    const registers = new Registers(device, { pec: true });
    for (let index = 0; index < 5; index++) {
      everyCall(random, registers, device, (args) => args.slice(0, index));
      // Script has no limit of its own on the size that its private method is given.
      for (const value of WRONG.filter((wrong) => !(typeof wrong === "number" && wrong > 99 && index === 1)))
        everyCall(random, registers, device, (args) => Object.assign(args, { [index]: value }));
    }
    for (const key of Object.keys(someField(random).layout))
      for (const value of WRONG.filter(
        (wrong) => key !== "registerWidth" || typeof wrong !== "number" || wrong < 99,
      )) {
        const field = { layout: { ...someField(random).layout, [key]: value } };
        attempt(() => registers.get(field));
        attempt(() => registers.set(field, 1));
      }
  });

  it("survive damage to their objects and buffers, before or during a transfer", () => {
    const random = seeded(2);
    const DAMAGE = [
      ...["host", "views", "address", "failure"].map((key) => (device) => delete device[key]),
      ...["inPlace", "addressLength", "pecLength", "mismatch"].map(
        (key) => (_, registers) => (registers[key] = 7),
      ),
      (device) => device.views.fill(new Uint8Array(1)),
      (device) => (device.views.length = 0),
      (device) => device.scratch.buffer.transfer(),
      (_, __, args) => args.forEach((arg) => arg?.buffer?.transfer()),
    ];
    for (const damage of DAMAGE)
      for (let victim = 0; victim < 11; victim++) {
        let latest;
        let calls = 0;
        const { device } = rig(
          random,
          () =>
            calls > victim &&
            (attempt(() => damage(device, registers, latest)), calls > victim + 1 || collect()),
        );
        const registers = new Registers(device, { pec: !random(2) });
        everyCall(random, registers, device, (args) => (calls++, (latest = args)));
      }
  });
});
