/** Makes each given pin a floating input whose mode the interpreter may choose again. */
export function releasePins(pins: readonly (Pin | undefined)[]): void {
  for (let i = 0; i < pins.length; i++) {
    try {
      if (pins[i] !== undefined) pinMode(pins[i] as Pin, "input", true);
    } catch {
      // A pin that does not exist was never taken, and the others must still be freed.
    }
  }
}

/** Runs a device's `setup`. Espruino may take the pins even though it throws, so they are freed then. */
export function setUpWith(pins: readonly (Pin | undefined)[], setUp: () => void): void {
  try {
    setUp();
  } catch (error) {
    releasePins(pins);
    throw error;
  }
}
