// Arguments for comparing C kernels with the portable ones.

/** What no sane caller passes. */
export const WRONG = [
  ...[
    undefined,
    null,
    true,
    "text",
    -1,
    9,
    1e9,
    2 ** 31 - 1,
    2 ** 53,
    0.5,
    NaN,
    1n,
    Symbol(),
    {},
    [1],
    () => 0,
  ],
  ...[new Uint8Array(0), new Uint32Array(1), new DataView(new ArrayBuffer(1)), new ArrayBuffer(1)],
  Object.create(Uint8Array.prototype),
];

export const pick = (random, choices) => choices[random(choices.length)];

/** What `action` returns, or "threw". */
export function attempt(action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    return "threw";
  }
}

/** JSON that tells NaN, the infinities and -0 apart. */
export function shown(value) {
  return JSON.stringify(value, (_, item) => {
    if (item instanceof Uint8Array) return item.join();
    return typeof item === "number" ? (Object.is(item, -0) ? "-0" : String(item)) : item;
  });
}

/** Favours the edges: powers of two and their neighbours, ties, and the ends of both floats' ranges. */
export function someNumber(random) {
  const bits = () => random(2 ** 26) * 2 ** 27 + random(2 ** 27);
  const magnitude = pick(random, [
    () => random(300),
    () => 2 ** (8 * random(8) - random(2)) - random(2),
    () => Math.floor(bits() / 2 ** random(53)),
    () => random(1e6) / 10 ** random(7),
    () => (2 * random(2 ** 24) + 1) / 2 ** random(30),
    () => bits() / 2 ** random(120),
    () => (bits() * 2 ** pick(random, [-1074, -1000, -202, -180, 74, 75, 76, 971])) / 2 ** random(53),
    () =>
      pick(random, [
        0,
        NaN,
        Infinity,
        2 ** 53 - 1,
        2 ** 53,
        0.9999999999999999,
        99.995,
        2 ** -150,
        2 ** 128 - 2 ** 103,
      ]),
  ])();
  return random(3) ? magnitude : -magnitude;
}

const CHARACTERS = [
  "a",
  "Z",
  " ",
  "\0",
  "\x7f",
  "\x80",
  "é",
  "\u07ff",
  "€",
  "\ud7ff",
  "\uffff",
  "😀",
  "\u{10ffff}",
  "\ud83d",
  "\ude00",
];

/** Up to `most` characters of every length in UTF-8, with halves of surrogate pairs among them. */
export function someText(random, most) {
  const choices = random(2) ? CHARACTERS : CHARACTERS.slice(0, 3);
  return Array.from({ length: random(most + 1) }, () => pick(random, choices)).join("");
}
