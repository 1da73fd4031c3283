import { BufferPool, OutOfMemory } from "steadyio";
import { equal, equalBytes, ok, throws } from "../support/assert.js";

describe("BufferPool", () => {
  it("lends each buffer once, then gives OutOfMemory until one comes back", () => {
    const pool = new BufferPool({ count: 2, size: 3 });
    const first = pool.acquire();
    const second = pool.acquire();
    first[0] = 1;
    equalBytes(second, [0, 0, 0]);
    equal(pool.acquire(), OutOfMemory);
    pool.release(second);
    equal(pool.available, 1);
    ok(pool.acquire() === second);
    equal(first[0], 1);
  });

  it("shows nothing of the last user's, even what was written after the release", () => {
    const pool = new BufferPool({ count: 1, size: 2 });
    const buf = pool.acquire();
    buf[0] = 1;
    pool.release(buf);
    buf[1] = 2;
    equalBytes(pool.acquire(), [0, 0]);
  });

  it("gives no way into the other buffers", () => {
    equal(new Uint8Array(new BufferPool({ count: 4, size: 8 }).acquire().buffer).length, 8);
  });

  it("catches a double release, also after another acquire, and a stranger with equal content", () => {
    const pool = new BufferPool({ count: 2, size: 2 });
    const buf = pool.acquire();
    pool.release(buf);
    pool.acquire();
    throws(() => pool.release(buf), "twice");
    throws(() => pool.release(new Uint8Array(2)), "not from this pool");
    equal(pool.available, 1);
  });

  it("refuses an empty pool", () => {
    throws(() => new BufferPool({ count: 0, size: 1 }), "count");
    throws(() => new BufferPool({ count: 1, size: 0 }), "size");
  });
});
