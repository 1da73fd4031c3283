// embedded:storage/flash as on an ESP32, or as partitions.json supplies it on an RP2040.
// Every call blocks until the chip is done.
import { isError, WouldBlock } from "steadyio";
import { board, bytesOf, checkOpen } from "./board.js";

const BLOCK_ERASE_MS = 45;

class Partition {
  constructor(chip, readOnly) {
    this.chip = chip;
    this.readOnly = readOnly;
  }

  checkWritable() {
    checkOpen(this.chip);
    if (this.readOnly) throw new Error("read-only");
  }

  status() {
    checkOpen(this.chip);
    const { size, eraseSize } = this.chip;
    return { size, blockLength: eraseSize, blocks: size / eraseSize };
  }

  read(buffer, address) {
    checkOpen(this.chip);
    const count = this.chip.read(address, bytesOf(buffer));
    if (isError(count)) throw new Error("read failed");
    return count;
  }

  write(buffer, address) {
    this.checkWritable();
    if (isError(this.chip.program(address, bytesOf(buffer)))) throw new Error("write failed");
  }

  eraseBlock(start, end = start + 1) {
    this.checkWritable();
    const chip = this.chip;
    board.clock.delay((end - start) * BLOCK_ERASE_MS);
    let error = chip.startErase(start * chip.eraseSize, (end - start) * chip.eraseSize);
    if (!error) while ((error = chip.poll()) === WouldBlock) board.clock.delay(1);
    if (error) throw new Error("erase failed");
  }

  close() {
    this.chip = undefined;
  }
}

export default Object.freeze({
  open({ path, mode = "r+" }) {
    if (path === undefined) throw new Error("no path");
    if (!board.partitions[path]) throw new Error("can't find partition");
    if (mode !== "r" && mode !== "r+") throw new Error("invalid mode");
    return new Partition(board.partitions[path], mode === "r");
  },
});
