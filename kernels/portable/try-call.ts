type Call = (method: unknown, target: object, a?: unknown, b?: unknown, c?: unknown) => unknown;

// In a linked app `method.call` allocates if the method is a C function.
const call = /* @__PURE__ */ (tryCall.call as Call).bind(tryCall.call);

/**
 * Calls `target`'s `method` with the arguments up to the last that is given, and returns its result, or `failure` if it
 * throws. Each `try` on XS takes memory from the C heap, and the C kernel does not.
 */
export function tryCall<F, R>(
  failure: F,
  target: object,
  method: (...args: never[]) => R,
  a?: unknown,
  b?: unknown,
  c?: unknown,
): R | F {
  try {
    if (c !== undefined) return call(method, target, a, b, c) as R;
    if (b !== undefined) return call(method, target, a, b) as R;
    return (a === undefined ? call(method, target) : call(method, target, a)) as R;
  } catch {
    return failure;
  }
}
