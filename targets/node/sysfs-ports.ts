import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";

/** A serial port of this computer. All but the path are known for USB devices only. */
export interface SerialPortInfo {
  readonly path: string;
  readonly manufacturer?: string;
  readonly serialNumber?: string;
  readonly vendorId?: string;
  readonly productId?: string;
}

/** A terminal's USB device is its interface's parent, or for an adapter one level further up. */
const MAX_DEPTH = 3;

function attribute(folder: string, name: string): string | undefined {
  const path = join(folder, name);
  return existsSync(path) ? readFileSync(path, "utf8").trim() : undefined;
}

function usbDetails(device: string): Omit<SerialPortInfo, "path"> {
  for (let folder = device, depth = 0; depth < MAX_DEPTH; folder = dirname(folder), depth++) {
    const [vendorId, productId, manufacturer, serialNumber] = [
      "idVendor",
      "idProduct",
      "manufacturer",
      "serial",
    ].map((name) => attribute(folder, name));
    if (vendorId) return { vendorId, productId, manufacturer, serialNumber };
  }
  return {};
}

/** Lists serial ports from Linux's sysfs. The serialport package needs udevadm, which containers often lack. */
export function sysfsPorts(terminals: string): SerialPortInfo[] {
  return readdirSync(terminals).flatMap((name) => {
    const folder = join(terminals, name);
    // Virtual terminals have no device, and a UART that is not fitted has type 0.
    if (!existsSync(join(folder, "device")) || attribute(folder, "type") === "0") return [];
    return [{ path: `/dev/${name}`, ...usbDetails(realpathSync(join(folder, "device"))) }];
  });
}
