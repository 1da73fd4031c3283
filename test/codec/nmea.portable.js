import { RingBuffer, WouldBlock } from "steadyio";
import { BadField, EmptyField, NmeaReader, NmeaWriter, PayloadTooLong, Unframeable } from "steadyio/codec";
import { deepEqual, equal, near, ok, throws } from "../support/assert.js";
import { bytesOf } from "../support/bytes.js";
import { contentOf, encoded, expectFrames, framesOf, GAP, repeated } from "./frames.js";

const nmea = (options) => (source) => new NmeaReader(source, options);

function sentence(payload, lead = "$") {
  let sum = 0x100;
  for (let i = 0; i < payload.length; i++) sum ^= payload.charCodeAt(i);
  return lead + payload + "*" + sum.toString(16).substr(1).toUpperCase() + "\r\n";
}

function holding(payload, lead) {
  const ring = new RingBuffer(160);
  ring.write(bytesOf(sentence(payload, lead)));
  const reader = new NmeaReader(ring);
  equal(reader.next(), payload.length);
  return reader;
}

describe("NmeaReader", () => {
  it("reads sentences that begin with $ or !", () => {
    expectFrames(nmea(), sentence("GPA,1") + sentence("AIVDM,a b#", "!"), ["GPA,1", "AIVDM,a b#"]);
    ok(holding("AIVDM", "!").encapsulated);
    ok(!holding("GPA").encapsulated);
  });

  it("takes lower-case digits, and any line end or none", () => {
    expectFrames(nmea(), "$J*4a\n$J*4A$K*4b", ["J", "J", "K"]);
  });

  it("reads a payload of 1,024 bytes, and refuses a longer one", () => {
    const longest = repeated("ABCDEFGH", 128);
    const input = sentence(longest) + sentence(longest + "F") + sentence("A");
    deepEqual(framesOf(nmea(), [input]), [longest, "<long>", "A"]);
  });

  it("passes over noise between sentences", () => {
    expectFrames(nmea(), "\xb5b\x00*12\xff" + sentence("A") + "\x80\r\rtext" + sentence("B"), ["A", "B"]);
  });

  it("gives one error for a damaged sentence, and the one after it", () => {
    [
      "$GPA,1",
      "$GPA*",
      "$GPA*5",
      "$GPA\r\n",
      "$GPA*G0",
      "$GPA*5\r\n",
      "$A\x80B*00",
      "$*00",
      "$",
      "!AI",
    ].forEach((bad) => expectFrames(nmea(), bad + sentence("B"), ["<bad>", "B"]));
    expectFrames(nmea(), "$A*42\r\n$A*51\r\n" + sentence("B") + "$C,", ["<sum>", "<sum>", "B", "<bad>"]);
  });

  it("does not join halves across a gap, even if their checksum fits", () => {
    expectFrames(nmea(), ["$A", GAP, "*41\r\n" + sentence("B")], ["<gap>", "B"]);
  });

  it("reads only the listed types, and is silent about the others", () => {
    const wanted = ["GPGGA,1", "GNGGA", "GPRMC,2", "PUBX,00"];
    const unwanted =
      sentence("GNRMC,3") +
      sentence("PAGGA,4") +
      sentence("GPGSV,GGA,") +
      sentence("GPGGAX,5") +
      "$GPGSA,*00$GP\x00$GPG";
    const input = wanted.map((payload) => unwanted + sentence(payload)).join("") + "$GAGGA,*00" + unwanted;
    expectFrames(nmea({ types: ["GGA", "GPRMC", "PUBX"] }), input, wanted.concat(["<sum>"]));
  });

  it("takes sentences with no checksum if it is told to, and still checks the others", () => {
    const input = "$IIMTW,9.5,C\r\n$A*00\r\n" + sentence("B") + "$GGA\n$\r$C,1$IIMTW\r$D,";
    expectFrames(nmea({ checksum: "optional" }), input, [
      "IIMTW,9.5,C",
      "<sum>",
      "B",
      "GGA",
      "<bad>",
      "<bad>",
      "IIMTW",
      "<bad>",
    ]);
    expectFrames(nmea({ checksum: "optional", types: ["MTW"] }), input, ["IIMTW,9.5,C", "IIMTW"]);
    throws(() => nmea({ checksum: false })(new RingBuffer(1)), "checksum");
  });

  it("throws for a filter that could match nothing", () => {
    [[], [""], ["gga"], ["GGA", ""]].forEach((types) =>
      throws(() => nmea({ types })(new RingBuffer(1)), "types"),
    );
  });

  it("knows a type after any talker, but not in a maker's own address", () => {
    const reader = holding("GNGGA,1");
    ok(reader.isType("GGA") && reader.isType("GNGGA"));
    ["GPGGA", "GG", "GGAX", "GNGGA,", "RMC", ""].forEach((type) => ok(!reader.isType(type), type));
    ok(!holding("PGRMC,1").isType("RMC"));
    ok(holding("PUBX").isType("PUBX"));
  });

  it("tells an empty field from 0", () => {
    const reader = holding("A,0,,00,");
    equal(reader.integer(1), 0);
    equal(reader.integer(2), EmptyField);
    equal(reader.decimal(3), 0);
    equal(reader.decimal(4), EmptyField);
    equal(reader.character(5), EmptyField);
    equal(reader.fieldOffset(4), 8);
    equal(reader.fieldOffset(5), -1);
    equal(reader.fieldLength(3), 2);
    throws(() => reader.integer(-1), "index");
  });

  it("reads numbers, and refuses what is none", () => {
    const reader = holding("A,-12.5,+7,.25,3.,010,V,1.2.3,-,.,1e3,0x10, 1,1-,9007199254740993");
    [-12.5, 7, 0.25, 3, 10].forEach((value, i) => equal(reader.decimal(1 + i), value));
    equal(reader.integer(1), BadField);
    equal(reader.character(6), 0x56);
    equal(reader.character(5), BadField);
    for (let index = 6; index <= 14; index++) equal(reader.decimal(index), BadField, "field " + index);
  });

  it("reads coordinates in all four hemispheres", () => {
    const reader = holding("A,4807.038,N,01131.000,E,0030.0,S,17959.9999999,W,0000.0,S");
    near(reader.coordinate(1), 48.1173, 1e-10);
    near(reader.coordinate(3), 11 + 31 / 60, 1e-10);
    near(reader.coordinate(5), -0.5, 1e-10);
    near(reader.coordinate(7), -179.99999999833, 1e-10);
    equal(1 / reader.coordinate(9), Infinity);
  });

  it("refuses a coordinate that is no place on Earth", () => {
    const reader = holding("A,9100.0,N,18001.0,W,4861.0,N,4807.0,X,-4807.0,N,,N,4807.0,");
    [1, 3, 5, 7, 9].forEach((index) => equal(reader.coordinate(index), BadField, "field " + index));
    equal(reader.coordinate(11), EmptyField);
    equal(reader.coordinate(13), EmptyField);
  });

  it("reads fields in any order", () => {
    const reader = holding("A,1,22,,4444");
    [4, 1, 9, 2, 2, 0, 4, 3].forEach((index) =>
      equal(reader.fieldLength(index), [1, 1, 2, 0, 4][index] || 0),
    );
  });

  it("reads hex fields", () => {
    const reader = holding("A,B,00fF,FFFFFFFF,,0x1,G,-1");
    [11, 255, 0xffffffff, EmptyField, BadField, BadField, BadField].forEach((value, i) =>
      equal(reader.hex(1 + i), value),
    );
  });

  it("reads times of day, a leap second too", () => {
    const reader = holding(
      "A,000000,093015.5,235960.9999,010203.,,240000,006000,000061,93015,093015x5,093015.5x,-93015",
    );
    [0, 34215500, 86400999, 3723000, EmptyField].forEach((value, i) => equal(reader.time(1 + i), value));
    for (let index = 6; index <= 12; index++) equal(reader.time(index), BadField, "field " + index);
  });

  it("reads the dates of RMC and ZDA, and refuses days that do not exist", () => {
    const reader = holding(
      "A,060180,290200,311279,4,07,2102,,290223,310424,000124,011324,0101x4,29,02,2100,01,01,24",
    );
    [315964800000, 951782400000, 3471206400000, 4181414400000].forEach((value, i) =>
      equal(reader.date(1 + i), value),
    );
    equal(reader.date(7), EmptyField);
    [8, 9, 10, 11, 12, 13, 16].forEach((index) => equal(reader.date(index), BadField, "field " + index));
  });

  it("shows no field of a sentence that is unchecked", () => {
    const ring = new RingBuffer(32);
    const reader = new NmeaReader(ring);
    ring.write(bytesOf(sentence("A,1") + "$B,2"));
    equal(reader.next(), 3);
    equal(reader.next(), WouldBlock);
    equal(reader.integer(1), EmptyField);
    ok(!reader.isType("B"));
  });
});

describe("NmeaWriter", () => {
  it("adds the checksum and line end", () => {
    equal(
      encoded((sink) => new NmeaWriter(sink), "PMTK220,100"),
      "$PMTK220,100*2F\r\n",
    );
    equal(
      encoded((sink) => new NmeaWriter(sink, { encapsulated: true }), "AB"),
      "!AB*03\r\n",
    );
  });

  it("refuses bytes that would end or restart the sentence", () => {
    ["", "A*", "A$", "A!", "A\n", "A\x80"].forEach((payload) =>
      equal(
        encoded((sink) => new NmeaWriter(sink), payload),
        Unframeable,
      ),
    );
  });

  it("builds a sentence from fields", () => {
    const ring = new RingBuffer(128);
    const writer = new NmeaWriter(ring)
      .begin("GPGGA")
      .decimal(93015.5, 2, 6)
      .latitude(-0.5, 3)
      .longitude(11.99999999);
    ok(writer.integer(8, 2).empty().decimal(-3.25, 1).decimal(-0.01, 1).text("M").end() > 0);
    equal(contentOf(ring), sentence("GPGGA,093015.50,0030.000,S,01200.00000,E,08,,-3.3,0.0,M"));
  });

  it("writes nothing if a field cannot be written", () => {
    const ring = new RingBuffer(64);
    const writer = new NmeaWriter(ring, { maxLength: 16 });
    equal(writer.begin("A").text("x,y").integer(1).end(), Unframeable);
    equal(writer.begin("A").decimal(NaN, 1).end(), Unframeable);
    equal(writer.begin("A").latitude(91).end(), Unframeable);
    equal(writer.begin("A").text("0123456789abcdef").empty().end(), PayloadTooLong);
    equal(ring.length, 0);
    equal(writer.begin("A").end(), 1);
  });

  it("keeps the sentence over WouldBlock", () => {
    const ring = new RingBuffer(10);
    const writer = new NmeaWriter(ring);
    ring.write(bytesOf("xx"));
    equal(writer.begin("A").integer(1).end(), WouldBlock);
    equal(contentOf(ring), "xx");
    equal(writer.end(), 3);
    equal(contentOf(ring), sentence("A,1"));
  });
});
