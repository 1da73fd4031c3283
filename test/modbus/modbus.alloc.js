import { BROADCAST, IllegalAddress, ModbusClient, ModbusServer, NoResponse } from "steadyio/modbus";
import { SimCable, SimClock, SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { equal } from "../support/assert.js";
import { allocatesNothing } from "../support/engine.js";

describe("Modbus", () => {
  allocatesNothing("every function and failure, on both sides of a cable,", () => {
    const clock = new SimClock();
    const ports = [new SimUartPort(clock), new SimUartPort(clock)];
    const uart = new Uart(ports[1]);
    const bits = new Uint8Array(4);
    const words = new Uint16Array(2);
    const nothing = () => undefined;
    let losses = 0;
    let outcome;
    const done = (error) => (outcome = error);
    new SimCable(ports[0], ports[1]);
    const client = new ModbusClient(new Uart(ports[0]), clock, { timeoutMs: 6, turnaroundMs: 2, retries: 1 });
    const server = new ModbusServer(uart, clock, {
      address: 1,
      coils: bits,
      discreteInputs: bits,
      holdingRegisters: {
        values: new Uint16Array(2),
        beforeRead: nothing,
        beforeWrite: nothing,
        afterWrite: nothing,
      },
      inputRegisters: words,
      silenceMs: 4,
      onLoss: () => losses++,
    });
    const expect = (refusal, expected) => {
      while (client.busy) clock.run(4);
      equal(refusal || outcome, expected);
    };
    return () => {
      const others = server.otherFrames;
      losses = 0;
      expect(client.readCoils(1, 0, 4, bits, done));
      expect(client.readDiscreteInputs(1, 0, 4, bits, done));
      expect(client.readHoldingRegisters(1, 0, 2, words, done));
      expect(client.readInputRegisters(1, 1, 2, words, done), IllegalAddress);
      expect(client.writeCoil(1, 0, true, done));
      expect(client.writeRegister(BROADCAST, 0, 1, done));
      expect(client.writeCoils(1, 0, 4, bits, done));
      expect(client.readWriteRegisters(1, 0, 2, words, 0, 2, words, done));
      expect(client.writeRegisters(2, 0, 2, words, done), NoResponse);
      ports[1].play(bits);
      clock.run(10);
      uart.lost(1);
      clock.run(10);
      equal(losses + server.otherFrames - others, 4);
    };
  });
});
