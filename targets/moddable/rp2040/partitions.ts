// Stands for `embedded:storage/flash` on an RP2040, where the SDK has none. Its one partition is "storage".
import type { ModdablePartition } from "../flash.js";

declare function native<F>(name: string): F;

const BLOCK_LENGTH = 4096;

const storageSize: () => number = native("steadyio_storage_size");
const readStorage: (buf: Uint8Array, address: number) => number = native("steadyio_storage_read");
const writeStorage: (buf: Uint8Array, address: number) => void = native("steadyio_storage_write");
const eraseStorage: (address: number, length: number) => void = native("steadyio_storage_erase");

class Partition implements ModdablePartition {
  private isOpen: boolean = true;
  private readonly isWritable: boolean;

  constructor(isWritable: boolean) {
    this.isWritable = isWritable;
  }

  /** @allocates */
  status(): { size: number; blockLength: number; blocks: number } {
    const size = storageSize();
    return { size, blockLength: BLOCK_LENGTH, blocks: size / BLOCK_LENGTH };
  }

  read(buf: Uint8Array, address: number): number {
    this.check(true);
    return readStorage(buf, address);
  }

  write(buf: Uint8Array, address: number): void {
    this.check(this.isWritable);
    writeStorage(buf, address);
  }

  eraseBlock(start: number, end: number = start + 1): void {
    this.check(this.isWritable);
    eraseStorage(start * BLOCK_LENGTH, (end - start) * BLOCK_LENGTH);
  }

  close(): void {
    this.isOpen = false;
  }

  private check(isAllowed: boolean): void {
    if (!this.isOpen || !isAllowed) throw new Error(this.isOpen ? "read-only" : "closed");
  }
}

/** @allocates */
function open({ path, mode = "r+" }: { path: string; mode?: string }): ModdablePartition {
  if (path !== "storage") throw new Error(`an RP2040 has no partition ${path}, only storage`);
  if (!storageSize()) throw new Error("the firmware leaves no room for the partition");
  if (mode !== "r" && mode !== "r+") throw new Error(`mode must be "r" or "r+", not ${mode}`);
  return new Partition(mode === "r+");
}

export default Object.freeze({ open });
