import type { Command } from "commander";
import { unwrap } from "../../src/index.js";
import { printable } from "../../hardware-test/client/text.js";
import { listSerialPorts, type SerialPortInfo } from "../../targets/node/index.js";

/** One line for each port, with the USB ones, which are the likely boards, first. */
export function portLines(ports: readonly SerialPortInfo[]): string[] {
  const width = Math.max(...ports.map((port) => port.path.length));
  return [...ports]
    .sort((a, b) => Number(!a.vendorId) - Number(!b.vendorId))
    .map(({ path, vendorId, productId, manufacturer, serialNumber }) => {
      const columns = [
        path.padEnd(width),
        vendorId && `${vendorId}:${productId}`,
        manufacturer,
        serialNumber,
      ];
      return printable(columns.filter(Boolean).join("  ").trimEnd());
    });
}

export function addPortsCommand(program: Command): void {
  program
    .command("ports")
    .description("list this computer's serial ports")
    .option("--json", "print one JSON array")
    .action(async (options: { json?: boolean }) => {
      const ports = unwrap(await listSerialPorts());
      if (options.json) console.log(printable(JSON.stringify(ports)));
      else if (ports.length) console.log(portLines(ports).join("\n"));
      else
        console.error("No serial port found. Check that the USB cable carries data, or try `steadyio sim`.");
    });
}
