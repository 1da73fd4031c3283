import { NoAcknowledge, WouldBlock, WriteZero } from "steadyio";
import { BusStuck } from "steadyio/hal";
import {
  defineRegisterMap,
  Eeprom24Cxx,
  EepromNotWritten,
  PecMismatch,
  RegisterTimedOut,
  scan,
  Tmp102,
} from "steadyio/i2c";
import { SimEeprom24Cxx, SimTmp102 } from "steadyio/sim";
import { equal } from "../support/assert.js";
import { allocatesNothing } from "../support/engine.js";
import { registerRig } from "./rig.js";

describe("I2C", () => {
  allocatesNothing("every register type, and bursts", () => {
    const { registers } = registerRig();
    const buf = new Uint8Array(16);
    return () => {
      equal(registers.writeUint8(0, 200) || registers.readUint8(0), 200);
      equal(registers.writeInt8(0, -2) || registers.readInt8(0), -2);
      equal(registers.writeUint16(0, 0xfe01) || registers.readUint16(0), 0xfe01);
      equal(registers.writeInt16(0, -2, "little") || registers.readInt16(0, "little"), -2);
      equal(registers.writeUint24(0, 0xfe0102) || registers.readUint24(0), 0xfe0102);
      equal(registers.writeInt24(0, -2) || registers.readInt24(0), -2);
      equal(registers.writeUint32(0, 0xfe010203) || registers.readUint32(0), 0xfe010203);
      equal(registers.writeInt32(0, -2) || registers.readInt32(0), -2);
      equal(registers.writeBytes(8, buf, 1, 9) || registers.readBytes(8, buf), undefined);
    };
  });

  allocatesNothing("fields, masks and waits", () => {
    const { registers, clock } = registerRig();
    const map = defineRegisterMap({ control: { address: 2, fields: { mode: { shift: 1, width: 3 } } } });
    return () => {
      equal(registers.set(map.control.mode, 5) || registers.get(map.control.mode), 5);
      equal(registers.waitFor(map.control.mode, 5, clock, 2), undefined);
      equal(registers.updateBits(2, 1, 1), undefined);
      equal(registers.waitForBits(2, 1, 0, clock, 2), RegisterTimedOut);
    };
  });

  allocatesNothing("PEC, scans and bus faults", () => {
    const { registers, bus } = registerRig({ pec: true, addressWidth: 16 });
    const absent = new Tmp102(bus);
    const found = new Uint8Array(4);
    return () => {
      equal(registers.writeUint16(0, 1), undefined);
      equal(registers.readUint16(0), PecMismatch);
      equal(absent.readCelsius(), NoAcknowledge);
      equal(scan(bus, found), 1);
      bus.stuck = true;
      equal(scan(bus, found), BusStuck);
      bus.stuck = false;
    };
  });

  allocatesNothing("a TMP102", () => {
    const { bus, clock } = registerRig();
    bus.attach(0x48, new SimTmp102(clock, { celsius: -7.5 }));
    const sensor = new Tmp102(bus);
    return () => {
      equal(sensor.setExtendedMode(true) || sensor.setConversionRate(8), undefined);
      equal(sensor.setAlertLimits(-20, -10) || sensor.readAlert(), true);
      equal(sensor.sleep() || sensor.startConversion() || sensor.poll(), WouldBlock);
      clock.run(35);
      equal(sensor.poll() || sensor.wake() || sensor.readCelsius(), -7.5);
    };
  });

  allocatesNothing("an EEPROM", () => {
    const { bus, clock } = registerRig();
    const chip = new SimEeprom24Cxx(clock);
    bus.attach(0x50, chip);
    const eeprom = new Eeprom24Cxx(bus, clock, { size: 4096 });
    const buf = new Uint8Array(8);
    return () => {
      chip.writeProtected = false;
      equal(eeprom.seek(-4, "end"), 4092);
      equal(eeprom.write(buf), 4);
      equal(eeprom.flush(), WouldBlock);
      clock.run(5);
      equal(eeprom.write(buf), WriteZero);
      eeprom.seek(4090);
      equal(eeprom.read(buf, 2), 6);
      chip.writeProtected = true;
      eeprom.seek(0);
      eeprom.write(buf);
      equal(eeprom.flush(), EepromNotWritten);
    };
  });
});
