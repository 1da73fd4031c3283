/** The size of a stored fix. */
export const RECORD_SIZE = 14;

const TIME = 0;
const LATITUDE = 4;
const LONGITUDE = 8;
const TEMPERATURE = 12;

const NO_TIME = -1;
const NO_TEMPERATURE = -0x8000;
const UNITS_PER_DEGREE = 10000000;
const STEPS_PER_CELSIUS = 16;

/** One fix in its stored form: four little-endian integers. A value that was not known is `undefined`. */
export class FixRecord {
  readonly bytes: Uint8Array;
  private readonly view: DataView;

  /** Reads and writes the start of `bytes`. */
  constructor(bytes: Uint8Array = new Uint8Array(RECORD_SIZE)) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, RECORD_SIZE);
  }

  /** Milliseconds since midnight UTC. */
  get timeMs(): number | undefined {
    const time = this.view.getInt32(TIME, true);
    return time === NO_TIME ? undefined : time;
  }

  get latitude(): number {
    return this.view.getInt32(LATITUDE, true) / UNITS_PER_DEGREE;
  }

  get longitude(): number {
    return this.view.getInt32(LONGITUDE, true) / UNITS_PER_DEGREE;
  }

  get celsius(): number | undefined {
    const steps = this.view.getInt16(TEMPERATURE, true);
    return steps === NO_TEMPERATURE ? undefined : steps / STEPS_PER_CELSIUS;
  }

  fill(timeMs: number | undefined, latitude: number, longitude: number, celsius: number | undefined): void {
    const view = this.view;
    view.setInt32(TIME, timeMs ?? NO_TIME, true);
    view.setInt32(LATITUDE, Math.round(latitude * UNITS_PER_DEGREE), true);
    view.setInt32(LONGITUDE, Math.round(longitude * UNITS_PER_DEGREE), true);
    const steps = celsius === undefined ? NO_TEMPERATURE : Math.round(celsius * STEPS_PER_CELSIUS);
    view.setInt16(TEMPERATURE, steps, true);
  }
}
