import { type IoError, isError, RingBuffer } from "steadyio";
import { NmeaReader } from "steadyio/codec";
import { FlashLog, type NorFlash } from "steadyio/flash";
import type { Clock, I2cBus, Timer } from "steadyio/hal";
import { Tmp102 } from "steadyio/i2c";
import type { Uart } from "steadyio/uart";
import { FixRecord, RECORD_SIZE } from "./record.js";

// The fields of a GGA sentence.
const TIME = 1;
const LATITUDE = 2;
const LONGITUDE = 4;
const QUALITY = 6;

const TICK_MS = 5;
/** This much silence marks the end of the receiver's burst of sentences. */
const QUIET_MS = 20;
/** A fix blocks for about 1 ms, and the UART's FIFO may be half full when a turn begins. */
const FIXES_PER_TURN = 4;
/** Fixes wait here while a sector is erased: enough for 0.4 s of nothing but GGA sentences at 115200 baud. */
const QUEUE_LENGTH = 64;
/** A faulty bus can block for longer than the FIFO lasts, so a sensor that has failed is left alone for a while. */
const SENSOR_RETRY_MS = 10000;

/** What a `Recorder` is wired to. */
export interface RecorderParts {
  readonly gps: Uart;
  /** An opened chip, a region of one, or the board's own flash. The log takes all of it. */
  readonly flash: NorFlash;
  /** The bus with the TMP102. */
  readonly i2c: I2cBus;
  readonly clock: Clock;
}

/** Appends the time, position and temperature of each GPS fix to a log. When that is full, the oldest give way. */
export class Recorder {
  /** Sentences with a correct checksum. */
  sentences: number = 0;
  /** Each fix is stored, waiting or refused by the flash. */
  fixes: number = 0;
  stored: number = 0;
  refused: number = 0;
  /** Why the log could not be mounted or written, until a write succeeds. */
  flashError: IoError | undefined;
  /** Why the latest fix has no temperature. */
  sensorError: IoError | undefined = undefined;
  /** The failure of the receiver's port. */
  gpsError: IoError | undefined = undefined;
  /** The latest fix, once there is one. */
  readonly latest: FixRecord = new FixRecord();
  readonly log: FlashLog;
  private readonly gps: Uart;
  private readonly clock: Clock;
  private readonly nmea: NmeaReader;
  private readonly sensor: Tmp102;
  private readonly queue: RingBuffer = new RingBuffer(QUEUE_LENGTH * RECORD_SIZE);
  private readonly timer: Timer;
  private sensorRetryAt: number = 0;
  private quietAt: number = 0;
  private caughtUp: boolean = true;

  /** Mounts the log and starts. It never erases data that is not its own: see `flashError`. */
  constructor(parts: RecorderParts) {
    this.gps = parts.gps;
    this.clock = parts.clock;
    this.nmea = new NmeaReader(parts.gps);
    this.sensor = new Tmp102(parts.i2c);
    this.log = new FlashLog(parts.flash, { whenFull: "overwrite" });
    this.flashError = this.log.mount();
    parts.gps.onReadable = (): void => this.takeTurn();
    this.timer = parts.clock.every(TICK_MS, () => this.tick());
  }

  /** Sentences with a wrong or missing checksum. */
  get badSentences(): number {
    return this.nmea.badFrames;
  }

  /** Bytes from the receiver that were lost. */
  get dropped(): number {
    return this.gps.dropped;
  }

  /** Gaps in the receiver's bytes, including those whose size the platform cannot tell. */
  get gaps(): number {
    return this.gps.overruns;
  }

  /** Fixes that wait for an erase to end. */
  get waiting(): number {
    return this.queue.length / RECORD_SIZE;
  }

  /** Whether everything that has arrived has been dealt with. */
  get idle(): boolean {
    return this.caughtUp && !this.queue.length;
  }

  /** Stops, and leaves the parts open. Fixes that still wait are not stored: see `idle`. */
  close(): void {
    this.timer.close();
    this.gps.onReadable = undefined;
  }

  private tick(): void {
    // An empty FIFO leaves the most time for what follows.
    this.gps.poll();
    if (!this.idle || !this.gps.checkReadable(1)) return this.takeTurn();
    // The next sector is erased between bursts, because a board's own flash stops the program meanwhile. On a line
    // that is never quiet, `append` does it. Flash that has failed is not worn further.
    if (this.flashError || this.clock.now() < this.quietAt) return;
    const error = this.log.poll();
    if (error && error.kind !== "WouldBlock") this.flashError = error;
  }

  private takeTurn(): void {
    this.quietAt = this.clock.now() + QUIET_MS;
    for (let i = 0; i < FIXES_PER_TURN; i++) {
      // With the queue full, bytes stay in the UART's ring, which counts any that it then loses.
      this.caughtUp = this.queue.free > 0 && !this.queueNextFix();
      if (!this.storeOldest() && this.caughtUp) return;
    }
  }

  /** Returns false if the input ran out first. */
  private queueNextFix(): boolean {
    for (;;) {
      const result = this.nmea.next();
      if (typeof result === "number") {
        this.sentences++;
        if (this.nmea.isType("GGA") && this.queueFix()) return true;
      } else if (result.kind === "WouldBlock" || result.kind === "EndOfStream") return false;
      else if (result.kind !== "InvalidData" && result.kind !== "Overrun") {
        this.gpsError = result;
        return false;
      }
    }
  }

  private queueFix(): boolean {
    const quality = this.nmea.integer(QUALITY);
    if (isError(quality) || quality <= 0) return false;
    const latitude = this.nmea.coordinate(LATITUDE);
    const longitude = this.nmea.coordinate(LONGITUDE);
    if (isError(latitude) || isError(longitude)) return false;
    this.latest.fill(this.readTime(), latitude, longitude, this.readCelsius());
    this.queue.write(this.latest.bytes);
    this.fixes++;
    return true;
  }

  private readTime(): number | undefined {
    const hhmmss = this.nmea.decimal(TIME);
    if (isError(hhmmss) || hhmmss < 0 || hhmmss >= 240000) return undefined;
    const hours = Math.floor(hhmmss / 10000);
    const minutes = Math.floor(hhmmss / 100) % 100;
    const ms = Math.round((hhmmss - hours * 10000 - minutes * 100) * 1000);
    // A leap second is the 61st of its minute.
    return minutes < 60 && ms < 61000 ? (hours * 60 + minutes) * 60000 + ms : undefined;
  }

  private readCelsius(): number | undefined {
    if (this.sensorError && this.clock.now() < this.sensorRetryAt) return undefined;
    const celsius = this.sensor.readCelsius();
    this.sensorError = isError(celsius) ? celsius : undefined;
    if (!isError(celsius)) return celsius;
    this.sensorRetryAt = this.clock.now() + SENSOR_RETRY_MS;
    return undefined;
  }

  /** Returns whether a fix left the queue. */
  private storeOldest(): boolean {
    const queue = this.queue;
    if (!queue.length) return false;
    // The queue holds whole records, so none lies across its end.
    const result = this.log.append(queue.buffer, queue.start, RECORD_SIZE);
    if (!isError(result)) {
      this.stored++;
      this.flashError = undefined;
    } else if (result.kind === "WouldBlock") return false;
    else {
      this.refused++;
      this.flashError = this.flashError || result;
    }
    queue.consume(RECORD_SIZE);
    return true;
  }
}
