import * as codec from "steadyio/codec";

const delimiter = new Uint8Array([0x2d, 0x2d, 0x2b]);

/** A way to make each frame reader. */
export const READERS = {
  lines: (source, maxLength) => new codec.LineReader(source, { maxLength }),
  delimited: (source, maxLength) => new codec.DelimitedReader(source, { maxLength, delimiter }),
  slip: (source, maxLength) => new codec.SlipReader(source, { maxLength }),
  cobs: (source, maxLength) => new codec.CobsReader(source, { maxLength }),
  nmea: (source, maxLength) => new codec.NmeaReader(source, { maxLength }),
  filteredNmea: (source, maxLength) => new codec.NmeaReader(source, { maxLength, types: ["GGA", "AB"] }),
  packets: (source, maxLength) => new codec.PacketReader(source, { maxLength, format: codec.UBX }),
  silence: (source, maxLength) =>
    new codec.SilenceReader(source, { now: () => 0 }, { maxLength, silenceMs: 1 }),
};
