import { RingBuffer, unwrap } from "steadyio";
import {
  byteSum,
  type FrameWriter,
  FrameSplitter,
  NmeaReader,
  NmeaWriter,
  type PacketFormat,
  PacketReader,
  PacketWriter,
  RTCM3,
  SilenceReader,
  UBX,
} from "steadyio/codec";
import type { Clock } from "steadyio/hal";
import { ModdableClock, ModdableUartPort } from "steadyio/moddable";
import { Uart } from "steadyio/uart";
import Timer from "timer";
import type { Case, Results } from "../../case.js";
import { pollFrames, readFrames } from "../../frames.js";
import { defineCases } from "../define.js";
import { Driver } from "../driver.js";
import { Serial } from "../host.js";
import * as peers from "../peers/packets.js";
import { bytesOf, readerCases } from "../receiving.js";

const INPUT_SIZE = 6000;
const MAX_LENGTH = 256;
/** The payloads of NAV-PVT, NAV-DOP, NAV-POSLLH, NAV-SAT with twelve satellites, and NAV-STATUS. */
const UBX_LENGTHS = [92, 18, 28, 152, 16];
const SENTENCE = "GNGGA,120000.00,4552.20000,S,17030.00000,E,1,12,0.64,45.2,M,1.8,M,,";
const SILENCE = { maxLength: MAX_LENGTH, silenceMs: 2 };
const SDS011: PacketFormat = {
  sync: [0xaa, 0xc0],
  length: 6,
  checksum: { offset: 2, width: 1, compute: byteSum },
  trailer: [0xab],
};

/** What `prepare`'s function writes, call after call. */
function recorded(prepare: (wire: RingBuffer) => (index: number) => void): Uint8Array {
  const wire = new RingBuffer(INPUT_SIZE);
  const write = prepare(wire);
  for (let index = 0; wire.free > 3 * MAX_LENGTH; index++) write(index);
  return wire.buffer.subarray(0, wire.length);
}

function packetCases(
  name: string,
  format: PacketFormat,
  lengths: number[],
  binary: Uint8Array,
  peer: typeof peers.ubx,
  goal?: Case["goal"],
): Case[] {
  const options = { format, maxLength: MAX_LENGTH };
  const input = recorded((wire) => {
    const writer = new PacketWriter(wire, options);
    return (index) => unwrap(writer.writeFrame(binary, index, lengths[index % lengths.length]));
  });
  return readerCases(name, input, (uart) => new PacketReader(uart, options), peer, goal);
}

function mixedCases(binary: Uint8Array): Case[] {
  const options = [UBX, RTCM3].map((format) => ({ format, maxLength: MAX_LENGTH }));
  const input = recorded((wire) => {
    const writers: FrameWriter[] = options.map((each) => new PacketWriter(wire, each));
    const nmea = new NmeaWriter(wire);
    return (index) => {
      unwrap(nmea.writeFrame(bytesOf(SENTENCE)));
      for (const writer of writers)
        unwrap(writer.writeFrame(binary, index, UBX_LENGTHS[index % UBX_LENGTHS.length]));
    };
  });
  const split = (uart: Uart): FrameSplitter =>
    new FrameSplitter([new NmeaReader(uart), ...options.map((each) => new PacketReader(uart, each))]);
  return readerCases("mixed protocols", input, split, peers.mixed);
}

/** Opens our side of a case about silence, and returns what plays one frame and the pause after it. */
type SilenceSide = (results: Results, frame: Uint8Array, chunkSize: number) => () => void;

function timedByDriver(read: typeof pollFrames): SilenceSide {
  return (results, frame, chunkSize) => {
    const driver = new Driver();
    const uart = new Uart(driver.port);
    read(new SilenceReader(uart, new ModdableClock(), SILENCE), results, uart);
    return driver.passOf(frame, chunkSize, frame.length);
  };
}

/** The SDK's `Serial` cannot time a pause, so the reader's timer ticks through it. */
const timedByReader: SilenceSide = (results, frame, chunkSize) => {
  const uart = new Uart(new ModdableUartPort({ io: Serial, receive: 16 }));
  let time = 0;
  let tick: () => void;
  const every: Clock["every"] = (_ms, callback) => ((tick = callback), { close: () => undefined });
  readFrames(new SilenceReader(uart, { now: () => time, every }, SILENCE), results);
  const play = Serial.passOf(frame, chunkSize);
  return () => {
    play();
    for (let ms = 0; ms <= SILENCE.silenceMs; ms++, time++) tick();
  };
};

/** Plain code has the SDK's `Serial` and a timer. */
function silenceCase(name: string, frame: Uint8Array, open: SilenceSide): Case {
  const frames = 200;
  return {
    name,
    bytes: frames * frame.length,
    chunked: true,
    ours(results, chunkSize) {
      const play = open(results, frame, chunkSize);
      return () => {
        for (let i = 0; i < frames; i++) play();
      };
    },
    peer(results, chunkSize) {
      const timer = Timer.repeat(() => undefined, 2);
      const [onReadable, onSilence] = peers.silence(results, timer);
      new Serial({ onReadable });
      const play = Serial.passOf(frame, chunkSize);
      return () => {
        for (let i = 0; i < frames; i++) {
          play();
          onSilence();
        }
      };
    },
  };
}

defineCases(({ binary }) => [
  ...packetCases("ubx", UBX, UBX_LENGTHS, binary, peers.ubx, { 64: 6 }),
  ...packetCases("sds011", SDS011, [6], binary, peers.sds011),
  ...mixedCases(binary),
  silenceCase("silence, driver", binary.subarray(0, 45), timedByDriver(readFrames)),
  silenceCase("silence, driver, next", binary.subarray(0, 45), timedByDriver(pollFrames)),
  silenceCase("silence", binary.subarray(0, 45), timedByReader),
]);
