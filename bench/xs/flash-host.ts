// NOR flash on the XS test host's C: a partition, and a chip behind the SDK's SPI and Digital classes.
import type { Clock } from "steadyio/hal";
import type { Case, Side } from "../case.js";
import { SPI } from "./peripherals.js";

declare function native<F>(name: string): F;

export const FLASH_SIZE = 0x10000;
export const BLOCK_SIZE = 0x1000;

const useBank: (bank: number, erases: boolean) => void = native("host_flash_use_bank");

export class FlashSpi extends SPI {}
FlashSpi.prototype.write = native("host_flash_spi_write");
FlashSpi.prototype.transfer = native("host_flash_spi_transfer");

class SelectBank {
  static readonly Output: number = 8;
  declare read: () => number;

  write(_bits: number): void {}
}
SelectBank.prototype.write = native("host_flash_select");

export class Select extends SelectBank {
  static readonly Rising: number = 1;

  override write(value: number): void {
    super.write(Number(value) ? ~0 : 0);
  }
}

export class FlashPartition {
  declare read: (buffer: Uint8Array, address: number) => void;
  declare write: (buffer: Uint8Array, address: number) => void;
  declare eraseBlock: (start: number, end: number) => void;

  status(): { size: number; blockLength: number } {
    return { size: FLASH_SIZE, blockLength: BLOCK_SIZE };
  }

  close(): void {}
}
FlashPartition.prototype.read = native("host_flash_read");
FlashPartition.prototype.write = native("host_flash_write");
FlashPartition.prototype.eraseBlock = native("host_flash_erase_block");

/** The chip takes no time, so no side waits for it. */
export const instantClock = (): Clock => ({ now: () => 0, delay() {}, every: () => ({ close() {} }) });

/** Sets up one side on blank flash, and gives a pass, which returns the sum of what it read. */
export type Loop = () => () => number;

/** Gives a function that makes cases, each side of which has flash of its own. */
export function flashCases(): (
  name: string,
  rounds: number,
  bytesEach: number,
  ours: Loop,
  peer: Loop,
) => Case {
  let banks = 0;
  return (name, rounds, bytesEach, ours, peer) => {
    const sideOf =
      (loop: Loop): Side =>
      (results) => {
        const bank = banks++;
        useBank(bank, true);
        const pass = loop();
        return () => {
          useBank(bank, false);
          const sum = pass();
          results.count += rounds;
          results.inspect?.(sum);
        };
      };
    return { name, bytes: rounds * bytesEach, ours: sideOf(ours), peer: sideOf(peer) };
  };
}
