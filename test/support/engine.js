// The XS and Espruino runners define the global `testHost` before any test loads.
const host = typeof testHost === "undefined" ? undefined : testHost;

/** "node", "xs" or "espruino". */
export const engine = host ? host.engine : "node";

/**
 * Declares a test of the allocation promise. `construct` may allocate, and returns the traffic to measure: a
 * function that is run several times and asserts its own results.
 *
 * On XS no run may allocate, not even the first. On Espruino memory must not grow. On Node it only runs.
 */
export function allocatesNothing(name, construct) {
  it(name + " allocates nothing", () => {
    const traffic = construct();
    if (host && host.assertNoAllocation) return host.assertNoAllocation(traffic);
    traffic();
    return traffic();
  });
}
