import { checkRange, copyBytes, inFront, partitionProgramFront, partitionReadFront, tryCall } from "#kernels";
import { useAsMethods } from "../../kernels/contract.js";
import { checkFlashRange, type NorFlash } from "../../src/flash/nor-flash.js";
import { checkInteger, MAX_SIZE } from "../../src/io/check.js";
import { defineError, type IoError } from "../../src/io/errors/error.js";
import { WouldBlock } from "../../src/io/errors/stream-errors.js";
import { Ladder } from "./ladder.js";

/** What `open` of `embedded:storage/flash` returns. */
export interface ModdablePartition {
  status(): { size: number; blockLength: number; writeAlign?: number; eraseValue?: number };
  read(buf: Uint8Array, address: number): unknown;
  write(buf: Uint8Array, address: number): void;
  eraseBlock(start: number, end: number): void;
  close(): void;
}

const PartitionFailed = defineError("Other", "the flash partition refused: was it opened read-only?");
const PartitionClosed = defineError("NotConnected", "the flash partition is closed");

const LARGEST_PIECE = 256;

/**
 * A partition of the board's own flash.
 *
 * The host cannot erase in the background: each `poll` erases one block, and blocks until that is done.
 */
export class ModdableFlash implements NorFlash {
  private partition: ModdablePartition | undefined;
  /** The view that the C kernels point at the caller's range. @internal */
  readonly window: Uint8Array = new Uint8Array(1);
  /** The blocks that are still to be erased. */
  private nextBlock: number = 0;
  private endBlock: number = 0;
  readonly size: number;
  readonly writeSize: number;
  readonly eraseSize: number;
  private readonly ladder: Ladder;
  private readonly failure: IoError = PartitionFailed;

  /** Takes ownership of `partition`, and closes it if it cannot serve as NOR flash. */
  constructor(partition: ModdablePartition) {
    try {
      // An ESP32 reports neither of the last two.
      const { size, blockLength, writeAlign = 1, eraseValue = 0xff } = partition.status();
      checkInteger("the partition's block length", blockLength, 1, MAX_SIZE);
      if (eraseValue !== 0xff) throw new Error(`the partition erases to ${eraseValue}, not to 255`);
      if (LARGEST_PIECE % writeAlign !== 0)
        throw new Error(`the partition's write alignment of ${writeAlign} does not divide ${LARGEST_PIECE}`);
      this.size = size - (size % blockLength);
      this.writeSize = writeAlign;
      this.eraseSize = blockLength;
      this.ladder = new Ladder(LARGEST_PIECE);
    } catch (error) {
      partition.close();
      throw error;
    }
    this.partition = partition;
  }

  read(
    address: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | IoError {
    checkRange(buf, offset, length);
    return this.refuse(1, address, length) || this.move(false, address, buf, offset, length);
  }

  program(
    address: number,
    buf: Uint8Array,
    offset: number = 0,
    length: number = buf.length - offset,
  ): number | IoError {
    checkRange(buf, offset, length);
    return this.refuse(this.writeSize, address, length) || this.move(true, address, buf, offset, length);
  }

  startErase(address: number, length: number): undefined | IoError {
    const error = this.refuse(this.eraseSize, address, length);
    if (error) return error;
    this.nextBlock = address / this.eraseSize;
    this.endBlock = (address + length) / this.eraseSize;
    return undefined;
  }

  poll(): undefined | IoError {
    if (this.nextBlock === this.endBlock) return undefined;
    const { partition, failure, nextBlock } = this;
    if (!partition) return this.endErase(PartitionClosed);
    if (tryCall(failure, partition, partition.eraseBlock, nextBlock, nextBlock + 1) === failure)
      return this.endErase(failure);
    return ++this.nextBlock < this.endBlock ? WouldBlock : undefined;
  }

  /** Frees the partition. An erase under way stops, and `poll` says so. Safe to call twice. */
  close(): void {
    this.partition?.close();
    this.partition = undefined;
  }

  private endErase(error: IoError): IoError {
    this.nextBlock = this.endBlock;
    return error;
  }

  private refuse(alignment: number, address: number, length: number): undefined | IoError {
    const error = checkFlashRange(this.size, alignment, address, length);
    if (error) return error;
    if (!this.partition) return PartitionClosed;
    return this.nextBlock < this.endBlock ? WouldBlock : undefined;
  }

  private move(
    toFlash: boolean,
    address: number,
    buf: Uint8Array,
    offset: number,
    length: number,
  ): number | IoError {
    const partition = this.partition as ModdablePartition;
    const method = toFlash ? partition.write : partition.read;
    for (let moved = 0; moved < length;) {
      const piece = length === buf.length ? buf : this.ladder.within(length - moved);
      if (toFlash && piece !== buf) copyBytes(piece, 0, buf, offset + moved, piece.length);
      if (tryCall(this.failure, partition, method, piece, address + moved) === this.failure)
        return this.failure;
      if (!toFlash && piece !== buf) copyBytes(buf, offset + moved, piece, 0, piece.length);
      moved += piece.length;
    }
    return length;
  }
}

useAsMethods(ModdableFlash.prototype, {
  read: inFront(partitionReadFront, ModdableFlash.prototype.read),
  program: inFront(partitionProgramFront, ModdableFlash.prototype.program),
});
