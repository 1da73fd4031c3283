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
/** The receiver's burst is over when no sentence has ended for this long, beyond the time that a long one takes. */
const QUIET_MS = 20;
const LONG_SENTENCE = 100;
/** Storing one blocks for about 1 ms, and a port with only a FIFO may have half filled that when a turn begins. */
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
  private readonly onSentence: () => void = () => this.takeSentence();
  private readonly onLoss: (loss: IoError) => void = (loss) => this.noteLoss(loss);
  private sensorRetryAt: number = 0;
  private quietAt: number = 0;
  private sentencesAtLastTick: number = 0;
  /** While the queue is full, bytes stay in the UART's ring, which counts any that it then loses. */
  private isHeldBack: boolean = false;

  /** Mounts the log and starts. It never erases data that is not its own: see `flashError`. */
  constructor(parts: RecorderParts) {
    this.gps = parts.gps;
    this.clock = parts.clock;
    this.nmea = new NmeaReader(parts.gps);
    this.sensor = new Tmp102(parts.i2c);
    this.log = new FlashLog(parts.flash, { whenFull: "overwrite" });
    this.flashError = this.log.mount();
    this.nmea.subscribe(this.onSentence, this.onLoss);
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
    return !this.isHeldBack && !this.queue.length;
  }

  /** Stops, and leaves the parts open. Fixes that still wait are not stored: see `idle`. */
  close(): void {
    this.timer.close();
    this.nmea.unsubscribe();
  }

  private takeSentence(): void {
    const nmea = this.nmea;
    this.sentences++;
    if (!nmea.isType("GGA")) return;
    const quality = nmea.integer(QUALITY);
    if (typeof quality !== "number" || quality <= 0) return;
    const latitude = nmea.coordinate(LATITUDE);
    const longitude = nmea.coordinate(LONGITUDE);
    if (typeof latitude !== "number" || typeof longitude !== "number") return;
    const time = nmea.time(TIME);
    this.latest.fill(typeof time === "number" ? time : undefined, latitude, longitude, this.readCelsius());
    this.queue.write(this.latest.bytes);
    this.fixes++;
    this.isHeldBack = !this.queue.free;
    if (this.isHeldBack) nmea.unsubscribe();
  }

  /** The reader counts bad sentences, and the `Uart` counts gaps. What is left is the port's failure. */
  private noteLoss(loss: IoError): void {
    const kind = loss.kind;
    if (kind !== "InvalidData" && kind !== "Overrun" && kind !== "EndOfStream") this.gpsError = loss;
  }

  /** All that waits for the flash is done here, so that reading a sentence never does. */
  private tick(): void {
    if (this.sentences !== this.sentencesAtLastTick) {
      this.sentencesAtLastTick = this.sentences;
      this.quietAt = this.clock.now() + QUIET_MS + LONG_SENTENCE * this.gps.msPerByte;
    }
    if (this.queue.length) this.storeFixes();
    else if (!this.flashError && this.clock.now() >= this.quietAt) this.prepareFlash();
  }

  private storeFixes(): void {
    // An empty FIFO leaves the most time for what follows.
    this.gps.poll();
    for (let i = 0; i < FIXES_PER_TURN && this.storeOldest(); i++);
    if (!this.isHeldBack || !this.queue.free) return;
    this.isHeldBack = false;
    // eslint-disable-next-line steadyio/no-allocation -- on a Uart, and with the same two functions, it allocates nothing
    this.nmea.subscribe(this.onSentence, this.onLoss);
  }

  /**
   * The next sector is erased between bursts, because a board's own flash stops the program meanwhile. On a line
   * that is never quiet, `append` does it. Flash that has failed is not worn further.
   */
  private prepareFlash(): void {
    const error = this.log.poll();
    if (error && error.kind !== "WouldBlock") this.flashError = error;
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
