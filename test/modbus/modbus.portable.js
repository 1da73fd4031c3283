import { BrokenPipe, EndOfStream, NoAcknowledge, WouldBlock } from "steadyio";
import { MalformedFrame } from "steadyio/codec";
import { FramingError } from "steadyio/hal";
import {
  BROADCAST,
  BusOccupied,
  IllegalAddress,
  IllegalValue,
  ModbusClient,
  ModbusServer,
  NoResponse,
  OtherException,
  WrongResponse,
} from "steadyio/modbus";
import { SimClock, SimPin, SimRs485Bus, SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { deepEqual, equal, equalBytes, ok, throws } from "../support/assert.js";
import { engine } from "../support/engine.js";
import { clientRig, frameOf, sealed, serverRig } from "./rig.js";

const CHUNKS = engine === "espruino" ? [5] : [1, 3, 256];
const READ = "11 03 0000 0001";
const ANSWER = sealed("11 03 02 0000");
const bits = (text) => new Uint8Array(text.split("").map(Number));

/** Each function: how a client asks for it, its request and its reply, in an order in which a server gives just those. */
const FUNCTIONS = [
  [
    (c, done) => c.writeCoils(0x11, 19, 10, bits("1011001110"), done),
    "11 0f 0013 000a 02 cd01",
    "11 0f 0013 000a",
  ],
  [(c, done) => c.writeCoil(0x11, 20, true, done), "11 05 0014 ff00", "11 05 0014 ff00"],
  [
    (c, done, into) => c.readCoils(0x11, 18, 9, into.bits, done),
    "11 01 0012 0009",
    "11 01 02 9e01",
    "bits",
    "0,1,1,1,1,0,0,1,1",
  ],
  [
    (c, done, into) => c.readDiscreteInputs(0x11, 0, 2, into.bits, done),
    "11 02 0000 0002",
    "11 02 01 02",
    "bits",
    "0,1",
  ],
  [
    (c, done) => c.writeRegisters(0x11, 1, 2, new Uint16Array([10, 258]), done),
    "11 10 0001 0002 04 000a 0102",
    "11 10 0001 0002",
  ],
  [(c, done) => c.writeRegister(0x11, 3, -2, done), "11 06 0003 fffe", "11 06 0003 fffe"],
  [
    (c, done, into) => c.readHoldingRegisters(0x11, 2, 2, into.words, done),
    "11 03 0002 0002",
    "11 03 04 0102 fffe",
    "words",
    "258,-2",
  ],
  [
    (c, done, into) => c.readInputRegisters(0x11, 199, 1, into.words, done),
    "11 04 00c7 0001",
    "11 04 02 1234",
    "words",
    "4660",
  ],
  [
    (c, done, into) => c.readWriteRegisters(0x11, 1, 2, into.words, 2, 1, new Int16Array([7]), done),
    "11 17 0001 0002 0002 0001 02 0007",
    "11 17 04 000a 0007",
    "words",
    "10,7",
  ],
];

describe("ModbusServer", () => {
  it("carries out each function, however the request is split", () => {
    CHUNKS.forEach((chunk) => {
      const rig = serverRig({ chunk });
      rig.discreteInputs[1] = 9;
      rig.inputRegisters[199] = 0x1234;
      FUNCTIONS.forEach((row) => equal(rig.hear(row[1]), sealed(row[2])));
      equal(rig.server.requests, FUNCTIONS.length);
    });
  });

  it("answers with the right exception, and then changes nothing", () => {
    const rig = serverRig({ inputRegisters: undefined });
    const refusals = {
      "01": ["04 0000 0001", "2b 0e 01 00", "11"],
      "02": ["03 00c7 0002", "01 ffff 0002", "06 00c8 0001", "17 00c8 0001 0000 0001 02 0101"],
      "03": [
        "03 0000 0000",
        "03 0000 007e",
        "02 0000 07d1",
        "05 0000 0100",
        "10 0000 0002 02 0101",
        "0f 0000 0009 01 ff",
      ],
    };
    refusals["03"].push("17 0000 007e 0000 0001 02 0101", "03 0000 0001 01", "06 0000 0101 01");
    Object.keys(refusals).forEach((code) =>
      refusals[code].forEach((request) => {
        const refusal = "11" + (parseInt(request.slice(0, 2), 16) | 0x80).toString(16) + code;
        equal(rig.hear("11" + request), sealed(refusal), request);
      }),
    );
    equal(rig.holdingRegisters[0] + rig.coils[0] + rig.losses.length, 0);
    equal(rig.server.exceptions, rig.server.requests);
  });

  it("finds the block of an address, and lets its handlers refresh, refuse and act", () => {
    const values = new Int16Array(2);
    const written = [];
    const block = {
      start: 0xfffe,
      values,
      beforeRead: (address, count) => (count > 1 ? NoAcknowledge : void (values[0] = 5)),
      beforeWrite: (address, count, incoming) => (incoming[count - 1] < 0 ? IllegalValue : undefined),
      afterWrite: (address, count) => void written.push(address, count, values[1]),
    };
    const rig = serverRig({ holdingRegisters: [{ values: new Uint16Array(1) }, block] });
    equal(rig.hear("11 10 fffe 0002 04 0001 ffff"), sealed("11 90 03"));
    equalBytes(values, [0, 0]);
    equal(rig.hear("11 06 ffff 0009"), sealed("11 06 ffff 0009"));
    deepEqual(written, [0xffff, 1, 9]);
    equal(rig.hear("11 03 fffe 0001"), sealed("11 03 02 0005"));
    equal(rig.hear("11 03 fffe 0002"), sealed("11 83 04"));
    equal(rig.hear(READ), ANSWER);
  });

  it("obeys a broadcast write, and answers no broadcast", () => {
    const rig = serverRig();
    ["00 06 0001 0007", "00 03 0000 0001", "00 06 ffff 0001", "00 17 0000 0001 0001 0001 02 0009"].forEach(
      (request) => equal(rig.hear(request), ""),
    );
    equal(rig.holdingRegisters[1], 7);
  });

  it("passes over other servers' traffic that has no pauses, even where its data is a request to it", () => {
    const hidden = sealed("11 06 0000 0bad");
    const traffic = [
      "05 03 0000 0004",
      "05 03 08" + hidden,
      "06 10 0000 0004 08" + hidden,
      "06 10 0000 0004",
    ];
    // An unanswered request, an exception, a function that is not known, and a reply whose CRC ends in 0.
    traffic.push(
      "07 04 0000 0001",
      "05 01 0000 0001",
      "05 81 02",
      "05 11",
      "05 11 02 aa ff",
      "05 03 0000 0002",
      "05 03 04 0000 0045",
    );
    CHUNKS.forEach((chunk) => {
      const rig = serverRig({ chunk });
      traffic.forEach((frame) => equal(rig.hear(frame), ""));
      equal(frameOf(traffic[traffic.length - 1])[8], 0);
      equal(rig.hear(READ), ANSWER);
      deepEqual([rig.server.otherFrames, rig.losses], [traffic.length, []]);
    });
  });

  it("joins a frame that a USB adapter hands over in pieces", () => {
    const rig = serverRig();
    const frame = frameOf("11 10 0000 0012 24" + new Array(19).join("0102"));
    equal(
      rig.hear(frame.subarray(0, 15)) + rig.wait(16) + rig.hear(frame.subarray(15, 30)) + rig.wait(16),
      "",
    );
    equal(rig.hear(frame.subarray(30)), sealed("11 10 0000 0012"));
  });

  it("reports noise, a bad CRC or a torn frame once, and answers what follows with or without a pause", () => {
    const damaged = frameOf("06 10 0000 0004 08" + sealed("11 06 0000 0bad"));
    damaged[3] ^= 1;
    [new Uint8Array([0xff]), damaged, frameOf("11 10 0000 0064 c8").subarray(0, 8)].forEach((bad) =>
      [0, 70].forEach((pauseMs) => {
        const rig = serverRig({ chunk: CHUNKS[0] });
        equal(rig.hear(bad) + rig.wait(pauseMs) + rig.hear(READ) + rig.wait(pauseMs ? 0 : 70), ANSWER);
        deepEqual([rig.losses, rig.server.badFrames, rig.holdingRegisters[0]], [["InvalidData"], 1, 0]);
      }),
    );
  });

  it("never joins the two sides of a gap or line error, and reports the port's end", () => {
    const rig = serverRig();
    const frame = frameOf(READ);
    rig.hear(frame.subarray(0, 4));
    rig.uart.lost(0, FramingError);
    equal(rig.hear(frame.subarray(4)) + rig.wait(70), "");
    equal(rig.hear(frame), ANSWER);
    rig.uart.ended();
    deepEqual(rig.losses, ["Overrun", "EndOfStream"]);
  });

  it("leaves 3.5 bytes' time before each reply, also to requests that came together", () => {
    const rig = serverRig({ pauseMs: undefined });
    equal(rig.hear(READ) + rig.hear(READ) + rig.wait(16), "");
    equal(rig.wait(10), ANSWER);
    equal(rig.wait(30), ANSWER);
  });

  it("names the option that it refuses", () => {
    throws(() => serverRig({ address: 0 }), "address");
    throws(() => serverRig({ onLoss: undefined }), "onLoss");
    throws(() => serverRig({ coils: [true] }), "coils");
    throws(() => serverRig({ coils: { start: 65535, values: bits("00") } }), "start");
    throws(() => serverRig({ coils: [{ values: bits("00") }, { start: 1, values: bits("0") }] }), "overlap");
  });
});

describe("ModbusClient", () => {
  const words = new Uint16Array(2);
  const read = (rig, server = 0x11) =>
    rig.client.readHoldingRegisters(server, 0, 1, words, rig.done) || rig.sent();

  it("asks for each function, and reads its reply however it is split", () => {
    CHUNKS.forEach((chunk) => {
      const rig = clientRig({ chunk });
      FUNCTIONS.forEach((row) => {
        const into = { bits: new Uint8Array(9), words: new Int16Array(2) };
        equal(row[0](rig.client, rig.done, into) || rig.sent(), sealed(row[1]));
        equal(read(rig), WouldBlock);
        rig.hear(row[2]);
        equal(rig.ends.pop(), "ok");
        if (row[3]) equal(into[row[3]].join().indexOf(row[4]), 0);
      });
    });
  });

  it("gives an exception at once, with its code", () => {
    const rig = clientRig({ retries: 2 });
    ["02", "0b"].forEach((code) => read(rig) && rig.hear("11 83" + code));
    deepEqual(
      [rig.ends, rig.client.exceptionCode, rig.client.repeats],
      [[IllegalAddress, OtherException], 11, 0],
    );
  });

  it("repeats a request, and ends with the last attempt's cause", () => {
    const damaged = frameOf("11 03 02 0001");
    damaged[4] = 2;
    const replies = [new Uint8Array(0), damaged, frameOf("11 03 04 0001 0002"), frameOf("12 03 02 0001")];
    [NoResponse, MalformedFrame, WrongResponse, NoResponse].forEach((cause, i) => {
      const rig = clientRig({ retries: 1 });
      words[0] = 7;
      equal(read(rig), sealed(READ));
      equal(rig.wait(110), sealed(READ));
      equal(rig.hear(replies[i]) + rig.wait(110), "");
      deepEqual([rig.ends, rig.client.repeats, words[0]], [[cause], 1, 7]);
    });
  });

  it("finds its reply behind noise and another server's frame", () => {
    const rig = clientRig();
    read(rig);
    rig.hear(new Uint8Array([0]));
    rig.hear("12 03 02 0001");
    rig.hear("11 03 02 0009");
    rig.wait(60);
    deepEqual([rig.ends, words[0], rig.client.strayFrames, rig.losses], [["ok"], 9, 1, ["InvalidData"]]);
  });

  it("does not take a late reply for the next request's", () => {
    const rig = clientRig({ retries: 1 });
    read(rig);
    rig.wait(130);
    rig.hear("11 03 02 0001");
    equal(read(rig) + rig.wait(130), "", "the repeat may yet be answered");
    equal(rig.hear("11 03 02 0001"), sealed(READ));
    rig.hear("11 03 02 0002");
    deepEqual([rig.ends, words[0]], [["ok", "ok"], 2]);
    read(rig);
    rig.wait(210);
    equal(read(rig, 0x12), sealed("12 03 0000 0001"), "another server need not wait");
  });

  it("ends a broadcast after the turnaround", () => {
    const rig = clientRig({ turnaroundMs: 50 });
    rig.client.writeRegister(BROADCAST, 1, 2, rig.done);
    equal(rig.wait(48), sealed("00 06 0001 0002"));
    ok(rig.client.busy);
    rig.wait(4);
    deepEqual(rig.ends, ["ok"]);
  });

  it("gives up on a bus that is never silent", () => {
    const rig = clientRig({ pauseMs: 150, baud: 1200 });
    read(rig);
    for (let i = 0; i < 11; i++) equal(rig.hear(new Uint8Array(1)) + rig.wait(100), "");
    deepEqual(rig.ends, [BusOccupied]);
  });

  it("ends a request when it is closed, or with the port", () => {
    [(rig) => rig.client.close(), (rig) => rig.uart.ended()].forEach((end, i) => {
      const rig = clientRig();
      read(rig);
      end(rig);
      deepEqual(rig.ends, [i ? EndOfStream : BrokenPipe]);
      equal(read(rig), rig.ends[0]);
    });
  });

  it("throws at a request that no frame can hold", () => {
    const { client, done } = clientRig();
    throws(() => client.readHoldingRegisters(BROADCAST, 0, 1, words, done), "server");
    throws(() => client.readHoldingRegisters(1, 0, 3, words, done), "count");
    throws(() => client.readHoldingRegisters(1, 65535, 2, words, done), "address");
    throws(() => client.writeRegisters(1, 0, 124, new Uint16Array(124), done), "count");
    throws(() => client.readCoils(1, 0, 1, words, done), "Uint8Array");
    throws(() => client.writeRegister(1, 0, 65536, done), "value");
    equal(client.busy, false);
  });
});

describe("Modbus on RS-485", () => {
  it("reaches two servers with no collision, where every port hears itself", () => {
    const clock = new SimClock();
    const bus = new SimRs485Bus([], { echo: true });
    const join = () => {
      const port = new SimUartPort(clock, {
        baud: 19200,
        parity: "even",
        driverEnable: new SimPin(),
        dropEcho: true,
      });
      bus.attach(port);
      return new Uart(port);
    };
    const log = [];
    const onLoss = (error) => log.push(error.message);
    const client = new ModbusClient(join(), clock, { turnaroundMs: 5, onLoss });
    [1, 2].forEach(
      (address) =>
        new ModbusServer(join(), clock, { address, holdingRegisters: new Uint16Array([0, address]), onLoss }),
    );
    const words = new Uint16Array(2);
    const poll = (server) => (error) => {
      log.push(error || words.join());
      if (server < 3) client.readHoldingRegisters(server, 0, 2, words, poll(server + 1));
    };
    client.writeRegister(BROADCAST, 0, 9, poll(1));
    clock.run(60);
    deepEqual([log, bus.collisions], [["0,0", "9,1", "9,2"], 0]);
  });
});
