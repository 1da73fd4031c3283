import assert from "node:assert/strict";
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { listSerialPorts } from "steadyio/node";
import { sysfsPorts } from "../../targets/node/sysfs-ports.js";
import { temporaryFiles } from "../hil/tools.js";
import { skipBecause } from "../support/skip.js";

describe("listSerialPorts", () => {
  const file = temporaryFiles();

  it("finds fitted ports and their USB details in sysfs", () => {
    const usb = file("sys/devices/1-2");
    for (const folder of ["tty/tty0", "tty/ttyS1/device", "tty/ttyUSB0", "devices/1-2/1-2:1.0/ttyUSB0"])
      mkdirSync(file(`sys/${folder}`), { recursive: true });
    writeFileSync(file("sys/tty/ttyS1/type"), "0\n");
    writeFileSync(`${usb}/idVendor`, "10c4\n");
    writeFileSync(`${usb}/idProduct`, "ea60\n");
    symlinkSync(`${usb}/1-2:1.0/ttyUSB0`, file("sys/tty/ttyUSB0/device"));
    const found = sysfsPorts(file("sys/tty")).map(({ path, vendorId, productId }) => [
      path,
      vendorId,
      productId,
    ]);
    assert.deepEqual(found, [["/dev/ttyUSB0", "10c4", "ea60"]]);
  });

  it("answers on a Linux that has no udevadm", async function () {
    if (!existsSync("/sys/class/tty")) skipBecause(this, "there is no sysfs");
    const { PATH } = process.env;
    process.env.PATH = file("nothing");
    try {
      assert.deepEqual(await listSerialPorts(), sysfsPorts("/sys/class/tty"));
    } finally {
      process.env.PATH = PATH;
    }
  });
});
