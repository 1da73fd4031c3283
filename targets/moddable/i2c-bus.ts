import { tryCall } from "#kernels";
import type { BusError } from "../../src/hal/bus-error.js";
import { BusClosed } from "../../src/hal/errors.js";
import type { I2cBus, I2cDevice } from "../../src/hal/i2c.js";
import { checkInteger, MAX_SIZE } from "../../src/io/check.js";
import { NoAcknowledge } from "../../src/io/errors/device-errors.js";
import { defineError } from "../../src/io/errors/error.js";
import { type ModdableIoClass, type ModdableSpecifier, openHost } from "./host.js";
import { type HostI2c, ModdableI2cDevice } from "./i2c-device.js";

/** How to set up a `ModdableI2cBus`. Options not named here go to the host's `I2C` as they are. */
export interface ModdableI2cBusOptions {
  /** The `I2C` class. */
  readonly io: ModdableIoClass;
  /** The two pins, which every host but Zephyr requires. */
  readonly data?: ModdableSpecifier;
  readonly clock?: ModdableSpecifier;
  readonly port?: ModdableSpecifier;
  /** 100000 by default. */
  readonly hz?: number;
  /** Whether an ESP32 turns on its own weak pull-ups. It does by default. */
  readonly pullup?: boolean;
  /** How long one transaction may take on an ESP32, clock stretching included. 100 by default. */
  readonly timeoutMs?: number;
  /**
   * The longest transfer, from 1 to 1024 bytes. Each byte of it costs one view in RAM, so the default is 36:
   * an SMBus block or a 32-byte EEPROM page, with its address.
   */
  readonly maxTransfer?: number;
}

const AddressTaken = defineError(
  "AddrInUse",
  "the I2C address cannot be opened: does another driver hold it?",
);

const CannotProbe = defineError(
  "Unsupported",
  "this board's I2C class does not say whether a device answered",
);

/** Whether the device behind `host` acknowledges its address. */
type Prober = (host: HostI2c, byte: Uint8Array, nothing: Uint8Array) => boolean;

/** An ESP32 or ESP8266 returns 1 for no answer. */
const byEmptyWrite: Prober = (host, _, nothing) => !tryCall(true, host, host.write, nothing);
const byRead: Prober = (host, byte) => tryCall(NoAcknowledge, host, host.read, byte) !== NoAcknowledge;

/** The I2C specification reserves this address, so no other driver will want it, and no device answers to it. */
const LAST_ADDRESS = 0x7f;

/** An `embedded:io/i2c` bus. It opens one host object for each address in use. */
export class ModdableI2cBus implements I2cBus {
  private readonly options: ModdableI2cBusOptions & { readonly timeout: number };
  private readonly views: (Uint8Array | undefined)[] = [undefined];
  private readonly nothing: Uint8Array = new Uint8Array(0);
  private readonly devices: ModdableI2cDevice[] = [];
  /** Undefined until the first probe, and null on a host that has no way. */
  private prober: Prober | null | undefined = undefined;
  private closed: boolean = false;

  /** Throws if the host refuses the options, for instance because a pin is in use. */
  constructor(options: ModdableI2cBusOptions) {
    const { hz = 100000, timeoutMs = 100, maxTransfer = 36 } = options;
    checkInteger("hz", hz, 1, MAX_SIZE);
    checkInteger("timeoutMs", timeoutMs, 1, MAX_SIZE);
    checkInteger("maxTransfer", maxTransfer, 1, 1024);
    this.options = { ...options, hz, timeout: timeoutMs };
    const scratch = new ArrayBuffer(maxTransfer);
    for (let length = 1; length <= maxTransfer; length++) this.views.push(new Uint8Array(scratch, 0, length));
    // The host has no object for the bus itself. This one claims the pins, and shows bad options now.
    this.device(LAST_ADDRESS);
  }

  /** Throws if a driver outside this bus holds the address. @allocates */
  device(address: number): I2cDevice {
    let device = this.find(address);
    if (!device) {
      device = new ModdableI2cDevice(this.closed ? undefined : this.open(address), address, this.views);
      this.devices.push(device);
    }
    return device;
  }

  /**
   * Probes with an empty write where the host reports on one, and by reading a byte elsewhere. The host allocates to
   * probe an address that has not been given to `device`.
   */
  probe(address: number): undefined | BusError {
    const held = this.find(address)?.host;
    if (this.closed) return BusClosed;
    if (this.prober === byEmptyWrite || this.prober === undefined) this.clearFailures();
    if (this.prober === undefined) this.prober = this.chooseProber();
    if (!this.prober) return CannotProbe;
    const host = held ?? tryCall(undefined, this, this.open, address);
    if (!host) return AddressTaken;
    const answered = this.prober(host, this.views[1] as Uint8Array, this.nothing);
    if (!held) host.close();
    return answered ? undefined : NoAcknowledge;
  }

  close(): void {
    this.closed = true;
    for (let i = 0; i < this.devices.length; i++) {
      this.devices[i].host?.close();
      this.devices[i].host = undefined;
    }
  }

  /**
   * ESP-IDF keeps the state of a failed read, and an acknowledged probe then writes through it into memory. Any
   * ordinary transaction resets that state, so one goes to the reserved address.
   */
  private clearFailures(): void {
    let hasFailed = 0;
    for (let i = 0; i < this.devices.length; i++) {
      hasFailed |= this.devices[i].hasFailed;
      this.devices[i].hasFailed = 0;
    }
    const nobody = this.devices[0].host as HostI2c;
    if (hasFailed) tryCall(undefined, nobody, nobody.write, this.views[1] as Uint8Array);
  }

  /** Takes the way that finds the reserved address empty. An RP2040 sends no empty write, and an nRF52 reports no failure. */
  private chooseProber(): Prober | null {
    const nobody = this.devices[0].host as HostI2c;
    if ((tryCall(undefined, nobody, nobody.write, this.nothing) as unknown) === 1) return byEmptyWrite;
    return byRead(nobody, this.views[1] as Uint8Array, this.nothing) ? null : byRead;
  }

  private find(address: number): ModdableI2cDevice | undefined {
    checkInteger("address", address, 0, LAST_ADDRESS);
    for (let i = 0; i < this.devices.length; i++)
      if (this.devices[i].address === address) return this.devices[i];
    return undefined;
  }

  /** @allocates */
  private open(address: number): HostI2c {
    return openHost("I2C", this.options, { address, format: "buffer" });
  }
}
