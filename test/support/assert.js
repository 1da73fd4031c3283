// Assertions that run on Node, XS and Espruino. Those that pass allocate nothing.

function show(value) {
  if (value instanceof Uint8Array) return "[" + value.join(",") + "]";
  return typeof value === "object" || typeof value === "string" ? JSON.stringify(value) : String(value);
}

function fail(actual, expected, context) {
  throw new Error((context ? context + ": " : "") + "expected " + expected + ", got " + show(actual));
}

export function ok(value, context) {
  if (!value) fail(value, "a true value", context);
}

export function equal(actual, expected, context) {
  if (actual !== expected) fail(actual, show(expected), context);
}

export function near(actual, expected, tolerance, context) {
  if (typeof actual !== "number" || !(Math.abs(actual - expected) <= tolerance))
    fail(actual, expected + " within " + tolerance, context);
}

/** Compares by JSON, so key order counts. It allocates. */
export function deepEqual(actual, expected, context) {
  if (show(actual) !== show(expected)) fail(actual, show(expected), context);
}

/** Compares two arrays of bytes, typed or plain. */
export function equalBytes(actual, expected, context) {
  let same = actual.length === expected.length;
  for (let i = 0; same && i < actual.length; i++) same = actual[i] === expected[i];
  if (!same) fail(actual, show(expected), context);
}

export function errorKind(result, kind, context) {
  if (!result || result.kind !== kind) fail(result, "an error of kind " + kind, context);
}

/** Returns what `action` threw. Its message must contain `fragment`, if one is given. */
export function throws(action, fragment) {
  let result;
  try {
    result = action();
  } catch (error) {
    // Espruino's indexOf also matches a start of the fragment at the very end of the text.
    if (fragment && (error.message + "\n").indexOf(fragment) < 0)
      fail(String(error.message), "a message with " + show(fragment));
    return error;
  }
  return fail(result, "an exception");
}
