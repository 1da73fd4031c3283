/**
 * Views of one scratch buffer, with lengths 1, 2, 4 and so on.
 *
 * The host takes whole buffers only, and making a view allocates, so a range moves through these in pieces.
 * Resizing one buffer would not do: the collector trims it, and growing it again allocates. Every view starts
 * at the buffer's start, which gives SPI the word alignment that it needs.
 */
export class Ladder {
  private readonly views: Uint8Array[] = [];
  private readonly size: number;

  /** `size` is a power of two. */
  constructor(size: number) {
    const storage = new ArrayBuffer(size);
    for (let length = 1; length <= size; length *= 2) this.views.push(new Uint8Array(storage, 0, length));
    this.size = size;
  }

  /** The longest view that is no longer than `length`, which is 1 or more. */
  within(length: number): Uint8Array {
    return this.views[31 - Math.clz32(length < this.size ? length : this.size)];
  }
}
