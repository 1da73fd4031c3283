// The C of the console, AT and Modbus, against the portable kernels and against state that no sane caller leaves.
import * as native from "#kernels";
import * as portable from "../../kernels/portable/index.js";
import { appendList } from "../../src/io/text/encode.js";
import { MAKERS } from "../at/exchanges.js";
import { modemRig } from "../at/rig.js";
import { frameOf } from "../modbus/rig.js";
import { equal, ok } from "../support/assert.js";
import { bytesOf, randomBytes, seeded } from "../support/bytes.js";
import { attempt, pick, shown, someNumber, someText, WRONG } from "./arguments.js";

const ROUNDS = 150;
const WAITING = {};

const some = (random, pieces, most) =>
  Array.from({ length: random(most + 1) }, () => pick(random, pieces)).join("");
const listOf = (...words) => new Uint8Array(appendList([], words.map(bytesOf)));

/** It wraps somewhere. */
function ringOf(random, bytes, room = 1) {
  const buffer = new Uint8Array(bytes.length + room);
  const start = random(buffer.length);
  bytes.forEach((byte, i) => (buffer[(start + i) % buffer.length] = byte));
  return { start, length: bytes.length, buffer, whenEmpty: WAITING };
}

function outputOf(random, text) {
  const buffer = new Uint8Array(40);
  buffer.set(bytesOf(text));
  return { start: text.length, buffer, sent: 0, lastSent: 13 * random(2), isTerminal: !random(2) };
}

const KEYS = [
  "a",
  "bc",
  "\r",
  "\n",
  "\x7f",
  "\xc3\xa9",
  "\xe2\x82\xac",
  "\xf0\x9f\x98\x80",
  "\xef\xbb\xbf",
  "\xed\xa0",
  "\xff",
];

function typing(random) {
  const state = {
    length: 2,
    cursor: 2 - random(2),
    partial: 0,
    missing: 0,
    afterReturn: false,
    tooLong: false,
    badByte: -1,
  };
  return [
    { ...state, line: new Uint8Array(12), output: outputOf(random, "") },
    ringOf(random, bytesOf(some(random, KEYS, 9))),
  ];
}

const PIECES = [
  "\r\n",
  "\r\n",
  "\r",
  "\n",
  "OK",
  "AT",
  "+D",
  ":",
  ",",
  ",",
  '"',
  '"',
  "(",
  ")",
  " ",
  "3",
  "4a",
  "\\",
  "> ",
  "\0",
];

function fields(random) {
  const buffer = bytesOf(some(random, PIECES.slice(4), 12));
  return { buffer, from: 0, to: buffer.length, fieldStart: 0, escapes: random(3) };
}

function modem(random) {
  const stops = new Uint8Array(128).fill(1, 0x22, 0x3f);
  const state = {
    buffer: new Uint8Array(12),
    from: 0,
    to: 0,
    fieldStart: 0,
    escapes: random(3),
    filled: 0,
    end: 0,
  };
  const lists = {
    results: listOf("\0OK"),
    first: listOf("\x01>", "\x01+D\xfd,\xfc:"),
    second: listOf("\0+D: \xfb", "\0\xfc"),
  };
  const phase = pick(random, [0, 0, 0, 1, 2, 3, 4, 5]);
  const more = {
    phase,
    remaining: 20,
    skipping: false,
    previous: 0,
    endByte: pick(random, [10, 10, 13]),
    stops,
  };
  const input = some(random, [...PIECES, '+D"a,",3:', "+D:"], 20);
  return [
    { ...state, ...lists, ...more, echo: bytesOf("AT"), echoLength: 2 },
    ringOf(random, bytesOf(input)),
  ];
}

const FRAMES = [
  "1103 0000 0002",
  "0503 0000 0002",
  "0503 04 00010002",
  "1110 0000 0001 02 0001",
  "0006 0001 0002",
  "0583 02",
  "112b 0e",
];

function bus(random) {
  const bytes = Array.from({ length: random(6) }, () => {
    const frame = random(5) ? frameOf(pick(random, FRAMES)) : randomBytes(random, pick(random, [1, 9, 300]));
    return [...frame.subarray(0, random(6) ? undefined : random(9))];
  }).flat();
  const state = {
    filled: 0,
    taken: 0,
    needed: 0,
    heard: false,
    silent: !random(2),
    hunting: false,
    asked: 0,
    others: 0,
  };
  return [{ ...state, frame: new Uint8Array(512), address: 0x11 * random(2) }, ringOf(random, bytes)];
}

const valuesOf = (random, isBits) =>
  (isBits ? Uint8Array : Int16Array)
    .from(randomBytes(random, 20), (byte) => 300 * (byte % 3) - 300)
    .subarray(1);

function values(random) {
  const isBits = !random(2);
  return [randomBytes(random, 24), random(4), valuesOf(random, isBits), random(4), random(20), isBits];
}

/** Arguments for each kernel: most are valid, and some lie just outside. */
const ARGUMENTS = {
  takeTyping: typing,
  echoTyping(random) {
    const [state, receiveRing] = typing(random);
    const flushed = random(2) ? undefined : WAITING;
    return [
      state,
      { receiveRing, transmitRing: ringOf(random, [], 9), waiting: WAITING, flush: () => flushed },
    ];
  },
  queueOutput: (random) => [
    outputOf(random, some(random, ["ab", "\r", "\n"], 9)),
    ringOf(random, [1], 1 + random(12)),
  ],
  matchCommand(random) {
    const words = { total: 0, count: 0, end: 0, command: 0, wrong: 0 };
    const storage = { buffer: new Uint8Array(80), ends: new Uint16Array(5), values: new Float64Array(5) };
    const rules = Float64Array.of(2, 0, 1, 3, 1, 3, 1, -20, 20, 3, 0, 0, 2, -Infinity, Infinity, 0, 0, 3);
    const parts = [" ", " ", " ", "on", "1", "-0x1", ".5", "9999999999", '"', "'", "\\", "#"];
    const line = bytesOf(pick(random, ["a ", "a b on ", ""]) + some(random, parts, 6));
    return [
      { ...words, ...storage },
      { names: listOf("a", "a b"), rules, choices: listOf("", "on") },
      line,
      line.length,
    ];
  },
  catchThrown: (random) => [
    { value: random(2) },
    function () {
      if (this.value) throw this.value;
    },
  ],
  scanModem: modem,
  findAtField: (random) => [fields(random), random(5) - !random(9)],
  decodeAtField(random) {
    const line = fields(random);
    return [line, random(line.to + 2), !random(3), new Uint8Array(6), random(3), random(6)];
  },
  quoteArgument: (random) => [
    bytesOf(some(random, PIECES, 6).padEnd(24, ";")),
    1,
    random(8),
    random(25),
    random(4),
  ],
  scanRtu: bus,
  sealRtu: (random) => [randomBytes(random, 12), random(12)],
  packValues: values,
  unpackValues: values,
  composeRequest(random) {
    const code = pick(random, [1, 2, 3, 4, 5, 6, 15, 16]);
    const [server, address] = [pick(random, [0, 1, 247, 248]), pick(random, [0, 65530, 65535, -1, 0.5])];
    return [
      new Uint8Array(256),
      server,
      code,
      address,
      random(23) - 2,
      valuesOf(random, code < 3 || code > 14 === !!random(2)),
    ];
  },
};

/** Calls it a few times on the same state, as a scanner is. */
function outcome(kernel, args) {
  const results = [];
  for (let i = 0; i < 6 && results.at(-1) !== "threw"; i++) results.push(attempt(() => kernel(...args)));
  return shown([results, results[0] === "threw" || args]);
}

/** Spoils one argument, or one field at any depth. */
function spoil(random, holder) {
  const key = pick(random, Object.keys(holder));
  const inner = holder[key];
  if (
    inner &&
    typeof inner === "object" &&
    !ArrayBuffer.isView(inner) &&
    Object.keys(inner).length &&
    random(4)
  )
    spoil(random, inner);
  else if (ArrayBuffer.isView(inner) && random(2))
    inner.fill(pick(random, [0, 1, 0xfd, 255]), random(inner.length + 1));
  else holder[key] = pick(random, WRONG);
}

describe("the protocols' C kernels", () => {
  for (const [name, argumentsOf] of Object.entries(ARGUMENTS)) {
    it(`${name} agrees with the portable one`, () => {
      for (let seed = 0; seed < ROUNDS; seed++)
        equal(
          outcome(native[name], argumentsOf(seeded(seed))),
          outcome(portable[name], argumentsOf(seeded(seed))),
          `seed ${seed}`,
        );
    });

    it(`${name} stays within its buffers, whatever it is given`, () => {
      const random = seeded(1);
      let refusals = 0;
      for (let i = 0; i < ROUNDS; i++) {
        const args = argumentsOf(random);
        spoil(random, args);
        if (attempt(() => native[name](...args.slice(0, random(9) ? 9 : random(6)))) === "threw") refusals++;
      }
      ok(refusals > 0);
    });
  }
});

describe("atClientFronts and exchangeFronts", () => {
  const someArguments = (random) =>
    pick(random, [
      () => [
        pick(random, ["integer", "hex", "decimal"]),
        someNumber(random),
        pick(random, [undefined, 0, 3, 16]),
      ],
      () => [pick(random, ["text", "word"]), someText(random, 4) + pick(random, ["", '"', ","])],
      () => [
        pick(random, ["text", "word", "hexBytes", "payload"]),
        bytesOf('ab"cdefgh'),
        random(4),
        random(9),
      ],
      () => ["skip"],
      () => [
        pick(random, ["integer", "hex", "decimal", "text", "hexBytes", "send"]),
        pick(random, WRONG.slice(0, 11)),
      ],
    ])();

  /** Makes the same calls of the fronts, or of their general cases. */
  function converse(seed, choose) {
    const random = seeded(seed);
    const rig = modemRig({
      maxLength: 24,
      pauseMs: 10 * random(2),
      escapes: pick(random, ["hex", "backslash", "none"]),
      urcs: ["+CMTI:"],
    });
    const call = (target, name, ...args) => attempt(() => choose(target[name]).apply(target, args));
    const told = [];
    rig.modem.deliver = choose(rig.modem.deliver);
    for (let round = 0; round < 4; round++) {
      const [text, options, reply, , rest = ""] = pick(random, pick(random, Object.values(MAKERS)).steps);
      const request = rig.begin(text.slice(0, 8), options);
      for (let i = random(3); i; i--) told.push(call(request, ...someArguments(random)) === request);
      if (options.payload) call(request, "payload", bytesOf(options.payload));
      told.push(call(request, "send", rig.done), rig.wait(10), rig.hear(reply), rig.hear(rest), rig.sent());
    }
    return shown(told);
  }

  it("do what their general cases do", () => {
    for (let seed = 0; seed < ROUNDS / 2; seed++)
      equal(
        converse(seed, (front) => front),
        converse(seed, (front) => front.general),
        `seed ${seed}`,
      );
  });

  it("stay within their buffers, whatever the client's fields hold", () => {
    const random = seeded(2);
    let refusals = 0;
    for (let i = 0; i < ROUNDS; i++) {
      const rig = modemRig({ maxLength: 24 });
      const request = rig.begin("AT+X", { prompt: ">" });
      const holder = pick(random, [request, request.scanner]);
      holder[pick(random, Object.keys(holder))] = pick(random, WRONG);
      const exchange = () => (
        request.text("a").integer(1).payload(bytesOf("x")).send(rig.done),
        rig.hear(">\r\n+X: 1\r\nOK\r\n")
      );
      if (attempt(exchange) === "threw") refusals++;
    }
    ok(refusals > 0);
  });
});
