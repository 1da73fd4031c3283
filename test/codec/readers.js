import * as codec from "steadyio/codec";

const delimiter = new Uint8Array([0x2d, 0x2d, 0x2b]);

/** Between them these use every option. Their marks are letters, which also occur in NMEA. */
export const FORMATS = {
  fixed: {
    sync: [0x46],
    length: 2,
    checksum: { offset: 1, width: 1, compute: codec.negatedSum },
    trailer: [0x5a],
  },
  masked: {
    sync: [0x24, 0x4d],
    length: { offset: 2, width: 2, byteOrder: "little", mask: 0x70, adjust: -1 },
  },
  typed: {
    sync: [0x54],
    length: { offset: 1, width: 1, byType: { 0: 0, 1: 3, 0x61: 1 } },
    headerLength: 3,
    checksum: { offset: 0, width: 2, byteOrder: "big", crc: codec.CRC16_MODBUS },
  },
};

const packets = (format) => (source, maxLength) =>
  new codec.PacketReader(source, { format, maxLength: Math.max(maxLength, 2) });

/** A way to make each frame reader. */
export const READERS = {
  lines: (source, maxLength) => new codec.LineReader(source, { maxLength }),
  crlfLines: (source, maxLength) => new codec.LineReader(source, { maxLength, ending: "\r\n" }),
  delimited: (source, maxLength) => new codec.DelimitedReader(source, { maxLength, delimiter }),
  slip: (source, maxLength) => new codec.SlipReader(source, { maxLength }),
  cobs: (source, maxLength) => new codec.CobsReader(source, { maxLength }),
  nmea: (source, maxLength) => new codec.NmeaReader(source, { maxLength }),
  filteredNmea: (source, maxLength) =>
    new codec.NmeaReader(source, { maxLength, types: ["GGA", "AB"], checksum: "optional" }),
  packets: packets(codec.UBX),
  rtcm: packets(codec.RTCM3),
  fixedPackets: packets(FORMATS.fixed),
  maskedPackets: packets(FORMATS.masked),
  typedPackets: packets(FORMATS.typed),
  mixed: (source, maxLength) =>
    new codec.FrameSplitter(
      ["filteredNmea", "nmea", "packets", "rtcm", "fixedPackets", "maskedPackets"].map((name) =>
        READERS[name](source, maxLength),
      ),
    ),
  silence: (source, maxLength) =>
    new codec.SilenceReader(source, { now: () => 0 }, { maxLength, silenceMs: 1 }),
};

/** Frames of every format above. */
export const SAMPLES = [
  "\xef\xbb\xbfone\r\ntwo\rthree\n",
  "first--+second---+",
  "\xc0a\xdb\xdcb\xdb\xdd\xc0",
  "\x03ab\x02c\x00\x01\x00",
  "\xb5b\x0a\x04\x00\x00\x0e\x34\xb5b\x06\x00\x01\x00\x01\x08\x22",
  "\xd3\x00\x00\x47\xea\x4b",
  "F\x01\x02\xfdZ",
  "$M\x3f\xffab",
  "T\x00\x00\x10\x30",
  "$GPGGA,1*4B\r\n!AB*03\r\n$PMTK220,100*2F\r\n$AB,FZ\r",
];
