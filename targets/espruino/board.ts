/** The globals by name, among them those that only some boards have, such as `ESP32` and `NRF`. */
export const board: Readonly<Record<string, unknown>> = global;
