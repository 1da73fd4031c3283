// The language's built-ins that Espruino 2v29 has and gets right, and those that the bundler supplies. All others are
// refused. A name is a global, `Owner.member`, or `Owner#member` for a member of instances.

const TYPED_ARRAYS = "Int8 Uint8 Uint8Clamped Int16 Uint16 Int32 Uint32 Float32 Float64"
  .split(" ")
  .map((kind) => `${kind}Array`);
const DATE_PARTS = "FullYear Month Date Hours Minutes Seconds Milliseconds Time".split(" ");
const FIELDS = "Int8 Uint8 Int16 Uint16 Int32 Uint32 Float32 Float64".split(" ");
const accessors = (parts: string[]): string => parts.map((part) => `get${part} set${part}`).join(" ");
const SEQUENCE =
  "length every fill filter find findIndex forEach includes indexOf join map reduce reverse slice some sort";

function namesOf(members: Readonly<Record<string, string>>): Set<string> {
  return new Set(
    Object.entries(members).flatMap(([owner, list]) => list.split(" ").map((member) => owner + member)),
  );
}

/** What the interpreter has. */
export const PRESENT: ReadonlySet<string> = namesOf({
  "":
    "undefined NaN Infinity globalThis global arguments eval isFinite isNaN parseInt parseFloat atob btoa " +
    "encodeURIComponent decodeURIComponent setTimeout clearTimeout setInterval clearInterval console process File " +
    "Object Function Array Number Boolean String Date Promise RegExp JSON Math ArrayBuffer DataView " +
    `Error ReferenceError SyntaxError TypeError ${TYPED_ARRAYS.join(" ")}`,
  "Object.":
    "assign create defineProperty defineProperties entries fromEntries getOwnPropertyDescriptor " +
    "getOwnPropertyDescriptors getOwnPropertyNames getPrototypeOf setPrototypeOf keys values",
  "Function#": "apply bind call length",
  "IArguments#": "length",
  "PropertyDescriptor#": "value get set",
  "Array.": "isArray",
  "Array#": `${SEQUENCE} concat pop push shift splice unshift index input`,
  "TypedArray#": `${SEQUENCE} buffer byteLength byteOffset set subarray`,
  "ArrayBuffer#": "byteLength",
  "DataView#": `buffer byteLength byteOffset ${accessors(FIELDS)}`,
  "String.": "fromCharCode",
  "String#":
    "length charAt charCodeAt concat endsWith includes indexOf lastIndexOf match padEnd padStart repeat replace " +
    "replaceAll slice split startsWith substr substring toLowerCase toUpperCase trim",
  "Number.": "MAX_VALUE NaN NEGATIVE_INFINITY POSITIVE_INFINITY",
  "Number#": "toFixed",
  "RegExp#": "exec lastIndex source test",
  "Date.": "now parse",
  "Date#": `${accessors(DATE_PARTS)} getDay getTimezoneOffset toISOString toJSON toUTCString`,
  "Error#": "message stack",
  "Promise.": "all reject resolve",
  "Promise#": "catch then",
  "Math#":
    "abs acos asin atan atan2 ceil cos exp floor log max min pow random round sign sin sqrt tan " +
    "E LN10 LN2 LOG10E LOG2E PI SQRT1_2 SQRT2",
  "JSON#": "parse stringify",
  "console#": "debug error info log trace warn",
});

/** Members of every object and class. */
export const UNIVERSAL: readonly string[] = [
  "constructor",
  "hasOwnProperty",
  "prototype",
  "toString",
  "valueOf",
];

/** Methods that are missing or wrong. `value.name(...)` becomes `$name(value, ...)`. */
export const SUPPLIED_METHODS: ReadonlySet<string> = namesOf({
  "Array.": "from of",
  "Array#": "at fill includes indexOf sort",
  "TypedArray.": "from of",
  "TypedArray#": "at fill filter includes indexOf slice subarray",
  "String#": "at endsWith includes indexOf replace replaceAll split trimEnd trimStart",
  "Number#": "toFixed",
});

/** Functions and constants that are missing or wrong, each with the name that takes its place. */
export const SUPPLIED_VALUES: ReadonlyMap<string, string> = new Map([
  ...[
    ...namesOf({
      "ArrayBuffer.": "isView",
      "Number.":
        "isFinite isInteger isNaN isSafeInteger parseFloat EPSILON MAX_SAFE_INTEGER MIN_SAFE_INTEGER",
      "Math#": "hypot imul log10 log2 pow round sign trunc",
    }),
  ].map((name): [string, string] => [name, `$${name.split(/[.#]/)[1]}`]),
  ["parseFloat", "$parseFloat"],
  ["Number.parseInt", "parseInt"],
]);

const LOOP = "a loop over the indices";

/** What to write instead: the first pattern that matches a name. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^(Weak)?Map$/, "an object with string keys, or an array of pairs"],
  [/^(Weak)?Set$/, "an array and `includes`"],
  [/^Symbol$/, "a string, or an empty object"],
  [/^Big|Big(Int|Uint)64$/, "numbers, which are exact up to 53 bits"],
  [/^\w+Error$/, "`Error`"],
  [/^TextEncoder$/, "steadyio's `writeText`, or `E.toUint8Array`"],
  [/^TextDecoder$/, "`E.toString(bytes)`"],
  [/^Buffer$/, "`Uint8Array`"],
  [/^performance$/, "`getTime() * 1000`"],
  [/^(setImmediate|queueMicrotask)$/, "`setTimeout(callback, 0)`"],
  [/^structuredClone$/, "`JSON.parse(JSON.stringify(value))`"],
  [/^(en|de)codeURI$/, "`encodeURIComponent` or `decodeURIComponent` on each part"],
  [/^Object\.(freeze|seal|preventExtensions|is[A-Z])/, "`as const`, or a `Readonly` type"],
  [/^Object\.hasOwn$/, "`object.hasOwnProperty(key)`"],
  [/^Object\.is$/, "`===`"],
  [/#copyWithin$/, "`set(subarray(start, end), target)`"],
  [/#flat(Map)?$/, "`[].concat(...lists)`"],
  [/#toSorted$/, "`slice().sort()`"],
  [/#toReversed$/, "`slice().reverse()`"],
  [/#(toSpliced|with)$/, "`slice()`, and change the copy"],
  [/BYTES_PER_ELEMENT$/, "the number itself"],
  [/^(Typed)?Array#/, LOOP],
  [/^ArrayBuffer#/, "`new Uint8Array(buffer).slice(start, end)`, or a new buffer"],
  [/codePointAt$/, "`charCodeAt`: a string holds bytes"],
  [/fromCodePoint$/, "`String.fromCharCode`: a string holds bytes"],
  [/^String#search$/, "`pattern.exec(text)`, and its `index`"],
  [/^String#matchAll$/, "`pattern.exec(text)` in a loop"],
  [/^String#localeCompare$/, "`<` and `>`"],
  [/^String#trim/, "`trimStart` or `trimEnd`"],
  [/^Number#/, "`toFixed` or `toString`"],
  [/^Math#fround$/, "`new Float32Array([x])[0]`"],
  [/^Math#/, "its formula, with `Math.exp`, `Math.log` or `Math.pow`"],
  [/^Date#[gs]etUTC/, "the method without `UTC`: the time zone is UTC until `E.setTimeZone`"],
  [/^Date\.UTC$/, "`new Date(year, month, day).getTime()`"],
  [/^Date#/, "`toISOString`"],
  [/^Error#name$/, "`instanceof`"],
  [/^Promise#finally$/, "`then(done, done)`"],
  [/^Promise\./, "`new Promise`, settled from each promise's `then`"],
  [/^console#/, "`console.log`"],
];

/** Why `name` is refused, and what to write instead. */
export function refusalOf(name: string): string {
  const advice = ADVICE.find(([pattern]) => pattern.test(name))?.[1] ?? "a function or value of your own";
  const shown = name.replace(/^(Math|JSON|console)#/, "$1.").replace("#", ".prototype.");
  return `Espruino lacks ${shown}. Use ${advice}`;
}

/** The owner, as these tables name it, of a member that TypeScript's library declares in the interface `name`. */
export function ownerOf(name: string): string {
  const type = name.replace(/Constructor$/, "");
  const separator = type === name ? "#" : ".";
  if (TYPED_ARRAYS.includes(type) || type === "ArrayBufferView") return `TypedArray${separator}`;
  if (/^(Readonly|Concat|RegExp(Match|Exec))Array$|^ArrayLike$/.test(type)) return "Array#";
  if (type === "SharedArrayBuffer") return `ArrayBuffer${separator}`;
  return type.replace(/^(Callable|Newable)|Like$/g, "") + separator;
}
