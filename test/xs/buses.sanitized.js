// The fronts of the SPI, pin, flash and clock classes against the methods behind them, and against hosts that misbehave.
import { clockNowFront } from "#kernels";
import { SpiDevice } from "../../src/hal/spi.js";
import { ModdableFlash } from "../../targets/moddable/flash.js";
import { ModdableInputPin } from "../../targets/moddable/input-pin.js";
import { ModdableOutputPin } from "../../targets/moddable/output-pin.js";
import { ModdableSpiBus } from "../../targets/moddable/spi-bus.js";
import { equal } from "../support/assert.js";
import { randomBytes, seeded } from "../support/bytes.js";
import { attempt, pick, shown, WRONG } from "./arguments.js";
import { collect } from "./host.js";

/** Our classes over hosts that write down what reaches the wires, and call `meddle` in each of their methods. */
function rig(meddle = () => {}) {
  const wire = [];
  const cells = new Uint8Array(1024).fill(0xff);
  class Host {
    read = () => (meddle(), wire.length % 2);
    write(data) {
      wire.push(...(typeof data === "number" ? [`level ${data}`] : data));
      meddle();
    }
    transfer(bytes) {
      bytes.forEach((byte, index) => (bytes[index] = wire.push(byte)));
      meddle();
    }
    flush() {}
    close() {}
  }
  const flash = new ModdableFlash({
    status: () => ({ size: cells.length, blockLength: 256, writeAlign: 2 }),
    read: (bytes, address) => (meddle(), bytes.set(cells.subarray(address, address + bytes.length))),
    write: (bytes, address) => (meddle(), cells.set(bytes, address)),
    close() {},
  });
  const bus = new ModdableSpiBus({ io: Host });
  const [output, input] = [new ModdableOutputPin({ io: Host }), new ModdableInputPin({ io: Host })];
  return { wire, cells, flash, bus, output, input, device: new SpiDevice(bus, output) };
}

function someCall(random) {
  const make = () => randomBytes(random, 700).subarray(random(3), pick(random, [4, 12, 700]));
  const range = () => [make(), random(4), pick(random, [random(8), random(690)])];
  const optional = () => range().slice(0, 1 + random(3));
  return pick(random, [
    () => ["bus", pick(random, ["write", "read", "transfer"]), range()],
    () => ["device", pick(random, ["write", "transfer"]), optional()],
    () => [
      "device",
      pick(random, ["writeRead", "writeWrite"]),
      [make(), pick(random, [random(6), 300]), ...optional()],
    ],
    () => ["flash", pick(random, ["read", "program"]), [random(1030), ...optional()]],
    () => ["output", "write", [random(2)]],
    () => ["input", "read", []],
  ])();
}

describe("the fronts of the bus classes", () => {
  it("do what the methods behind them do", () => {
    for (let seed = 1; seed <= 300; seed++) {
      const [front, general] = [(method) => method, (method) => method.general].map((choose) => {
        const random = seeded(seed);
        const parts = rig();
        const [name, method, args] = someCall(random);
        if (!random(10)) parts[name].close();
        const result = attempt(() => choose(parts[name][method]).apply(parts[name], args));
        return shown([result?.message ?? result, args, parts.wire, parts.cells]);
      });
      equal(front, general, `seed ${seed}`);
    }
  });

  it("stay within their buffers for any argument, field or receiver", () => {
    const random = seeded(1);
    for (let round = 0; round < 1500; round++) {
      const parts = rig();
      const [name, method, args] = someCall(random);
      const victim = parts[pick(random, [name, "bus", "output"])];
      const front = parts[name][method];
      if (round % 3 === 0) args[random(args.length + 1)] = pick(random, WRONG);
      if (round % 3 === 1) victim[pick(random, Object.keys(victim))] = pick(random, WRONG);
      attempt(() => front.apply(round % 3 === 2 ? pick(random, WRONG) : parts[name], args));
    }
  });

  it("and when the host detaches buffers, removes fields, collects or throws in mid-call", () => {
    const random = seeded(2);
    for (let round = 0; round < 150; round++) {
      const [name, method, args] = someCall(random);
      let meddle;
      const parts = rig(() => meddle?.());
      const owner = name === "device" ? parts.bus : parts[name];
      const mischief = pick(random, [
        () => args.forEach((argument) => argument?.length && argument.buffer.transfer()),
        () => owner.window?.buffer.transfer(),
        () => Object.keys(owner).forEach((key) => delete owner[key]),
        () => parts[name][method](...args),
        () => undefined.property,
      ]);
      meddle = () => {
        if (random(2)) return;
        meddle = undefined;
        mischief();
        collect();
      };
      attempt(() => parts[name][method](...args));
    }
  });

  it("leave a clock that is not in order to the method behind", () => {
    const now = Object.assign(clockNowFront, { general: () => "general" });
    const clock = () => ({ time: { microseconds: 3500 }, precise: true, reading: 1000, elapsed: 500 });
    equal(now.call(clock()), 3);
    equal(now.call({ ...clock(), reading: 3501 }), "general");
    for (const key of ["time", "reading", "elapsed"])
      for (const value of WRONG.filter((wrong) => typeof wrong !== "number"))
        equal(now.call({ ...clock(), [key]: value }), "general");
    for (const value of WRONG) equal(now.call(value), "general");
  });
});
