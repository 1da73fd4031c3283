// The array through which text reaches a sink that shows no storage of its own.

/** It holds any number, however it is padded. steadyio-text.c has the same size. */
const BLOCK_SIZE = 256;

/** `second` serves a sink that writes text while it is being written to. */
const spares: { first?: Uint8Array; second?: Uint8Array; tried: boolean } = {
  first: /* @__PURE__ */ new Uint8Array(BLOCK_SIZE),
  second: undefined,
  tried: false,
};

function borrow(): Uint8Array {
  let block = spares.first;
  if (block && !spares.tried) {
    spares.tried = true;
    try {
      block[0] = 0;
    } catch {
      // This module was preloaded, and the array lies in ROM.
      block = undefined;
    }
  }
  spares.first = spares.second;
  spares.second = undefined;
  // eslint-disable-next-line steadyio/no-allocation -- once, and again only after a sink has thrown
  return block || new Uint8Array(BLOCK_SIZE);
}

/** Calls `action` with a block that is its own until it returns, and with the other arguments. */
export function withBlock<A, B, C, D, E, F, R>(
  action: (block: Uint8Array, a: A, b: B, c: C, d: D, e: E, f: F) => R,
  a: A,
  b: B,
  c: C,
  d: D,
  e: E,
  f: F,
): R {
  const block = borrow();
  const result = action(block, a, b, c, d, e, f);
  spares.second = spares.first;
  spares.first = block;
  return result;
}
