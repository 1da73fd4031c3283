// What a bundle gets in place of built-ins that Espruino lacks or gets wrong. This code runs on the board, and only
// what an app calls is kept. A method's stand-in may be handed any value, and passes on what is not its own kind.

type Bytes = Uint8Array;
type Maker = { new (items: unknown[]): unknown };
type Replacement = string | ((...found: never[]) => string);
/** Any value, as something that has the method in question. */
type Foreign = Record<string, (...args: unknown[]) => never>;

const pass = (value: unknown, name: string, args: IArguments): never =>
  (value as Foreign)[name].apply(value, ([] as unknown[]).slice.call(args, 1));
const isText = (value: unknown): value is string => typeof value === "string";
const isTyped = (value: unknown): value is Bytes =>
  (value as Bytes).buffer instanceof ArrayBuffer && (value as Bytes).length !== undefined;
const isList = (value: unknown): value is unknown[] => Array.isArray(value) || isTyped(value);
const clamp = (index: number, length: number): number =>
  index < 0 ? Math.max(0, length + index) : Math.min(index, length);

/* eslint-disable prefer-rest-params -- lowered rest parameters cost a loop in each call */

/** `value?.name(...)` becomes `$optional($name, value)?.(...)`. */
export function $optional(method: (...args: unknown[]) => unknown, value: unknown): unknown {
  return value === undefined || value === null ? undefined : method.bind(null, value);
}

export function $at(list: string | unknown[], index: number): unknown {
  if (!isText(list) && !isList(list)) return pass(list, "at", arguments);
  const at = index < 0 ? list.length + index : index;
  return at >= 0 && at < list.length ? list[at] : undefined;
}

/** Spreading calls this, with no map. */
export function $list(items: ArrayLike<unknown>, map?: (item: unknown, index: number) => unknown): unknown[] {
  const list = [];
  for (let i = 0; i < items.length; i++) list.push(map ? map(items[i], i) : items[i]);
  return list;
}

export function $from(Kind: Maker, items: unknown[], map?: (item: unknown) => unknown): unknown {
  return (Kind as unknown) === Array ? $list(items, map) : new Kind($list(items, map));
}

export function $of(Kind: Maker): unknown {
  return $from(Kind, $list(arguments).slice(1));
}

/** A typed array's `slice` and `filter` give plain arrays. */
function sameKind(source: unknown, result: unknown[]): unknown {
  return isTyped(source) ? new (source.constructor as Maker)(result) : result;
}

export function $slice(list: unknown): unknown {
  return sameKind(list, pass(list, "slice", arguments));
}

export function $filter(list: unknown): unknown {
  return sameKind(list, pass(list, "filter", arguments));
}

/** The built-in one reaches past the array's ends. */
export function $subarray(bytes: Bytes, start?: number, end?: number): unknown {
  if (!isTyped(bytes)) return pass(bytes, "subarray", arguments);
  const length = bytes.length;
  return bytes.subarray(clamp(start || 0, length), end === undefined ? length : clamp(end, length));
}

export function $fill(list: unknown[], value: unknown, start?: number, end?: number): unknown {
  return isList(list) ? list.fill(value, clamp(start || 0, list.length), end) : pass(list, "fill", arguments);
}

/** The built-in one takes no negative start, and finds `"bc"` at the end of `"ab"`. */
export function $indexOf(list: string | unknown[], item: unknown, from?: number): number {
  if (isList(list)) return list.indexOf(item, clamp(from || 0, list.length));
  if (!isText(list)) return pass(list, "indexOf", arguments);
  const part = "" + item;
  const start = Math.min(Math.max(from || 0, 0), list.length);
  const at = part ? list.indexOf(part, start) : start;
  return at + part.length > list.length ? -1 : at;
}

export function $includes(list: string | unknown[], item: unknown, from?: number): boolean {
  if (isList(list)) return list.includes(item, clamp(from || 0, list.length));
  return isText(list) ? $indexOf(list, item, from) >= 0 : pass(list, "includes", arguments);
}

/** The built-in one is not stable. */
export function $sort(list: unknown[], compare?: (a: unknown, b: unknown) => number): unknown {
  if (!Array.isArray(list) || !compare) return pass(list, "sort", arguments);
  const items = list.slice();
  const order = items.map((_, index) => index).sort((a, b) => compare(items[a], items[b]) || a - b);
  order.forEach((from, to) => (list[to] = items[from]));
  return list;
}

export function $endsWith(text: string, part: string, end?: number): boolean {
  return isText(text) ? text.substring(0, end).endsWith(part) : pass(text, "endsWith", arguments);
}

export function $split(text: string, separator: string | RegExp, limit?: number): string[] {
  if (!isText(text)) return pass(text, "split", arguments);
  return (!text && separator ? [""] : text.split(separator)).slice(0, limit);
}

export function $trimStart(text: string): string {
  if (!isText(text)) return pass(text, "trimStart", arguments);
  return text.substr(text.length - (text + ".").trim().length + 1);
}

export function $trimEnd(text: string): string {
  return isText(text) ? ("." + text).trim().substr(1) : pass(text, "trimEnd", arguments);
}

/** `found` holds a match, its groups, its place and the whole text. */
function replacementOf(replacement: Replacement, found: unknown[]): string {
  if (typeof replacement === "function") return replacement(...(found as never[]));
  const [match, at, text] = [
    found[0] as string,
    found[found.length - 2] as number,
    found[found.length - 1] as string,
  ];
  return ("" + replacement).replace(/\$[$&`'1-9]/g, (code) => {
    const sign = code[1];
    if (sign === "$" || sign === "&") return sign === "$" ? sign : match;
    if (sign === "`" || sign === "'")
      return sign === "`" ? text.substr(0, at) : text.substr(at + match.length);
    return +sign < found.length - 2 ? (found[+sign] as string) : code;
  });
}

/** The built-in ones know no `$&`, and share the fault of `indexOf`. */
function replace(text: string, pattern: string | RegExp, replacement: Replacement, all: boolean): string {
  if (pattern instanceof RegExp)
    return text.replace(pattern, (...found) => replacementOf(replacement, found));
  let result = "";
  let copied = 0;
  for (let at = $indexOf(text, pattern); at >= 0;) {
    result += text.substring(copied, at) + replacementOf(replacement, [pattern, at, text]);
    copied = at + pattern.length;
    at = all && at < text.length ? $indexOf(text, pattern, Math.max(copied, at + 1)) : -1;
  }
  return result + text.substr(copied);
}

export function $replace(text: string, pattern: string | RegExp, replacement: Replacement): string {
  return isText(text) ? replace(text, pattern, replacement, false) : pass(text, "replace", arguments);
}

export function $replaceAll(text: string, pattern: string | RegExp, replacement: Replacement): string {
  return isText(text) ? replace(text, pattern, replacement, true) : pass(text, "replaceAll", arguments);
}

/** With no decimals, the built-in one cuts the fraction off. */
export function $toFixed(value: number, decimals?: number): string {
  if (typeof value !== "number" || decimals) return pass(value, "toFixed", arguments);
  return (value < 0 ? "-" : "") + $round(Math.abs(value));
}

/** The built-in one reads `010` as octal, and rounds fractions wrongly. One division of whole numbers is exact. */
export function $parseFloat(value: string): number {
  const text = ("" + value).trim();
  const start = text[0] === "-" || text[0] === "+" ? 1 : 0;
  const sign = text[0] === "-" ? -1 : 1;
  const digits = (/^\d*/.exec(text.substr(start)) as string[])[0];
  const rest = text.substr(start + digits.length);
  const fraction = (/^\.\d*/.exec(rest) || [""])[0];
  if (!digits && fraction.length < 2) return rest.startsWith("Infinity") ? sign * Infinity : NaN;
  const tail = rest.substr(fraction.length);
  const exponent = /^e\d|^e[-+]\d/i.test(tail) ? parseInt(tail.substr(tail[1] === "+" ? 2 : 1), 10) : 0;
  const scale = exponent - Math.max(fraction.length - 1, 0);
  const whole = sign * parseFloat(digits + fraction.substr(1) + ".");
  return scale < 0 ? whole / $pow(10, -scale) : whole * $pow(10, scale);
}

/** `Number(value)` and `+value`. */
export function $Number(value: unknown): number {
  if (!isText(value)) return Number(value);
  const text = value.trim();
  const number = Number(text);
  return !text || isNaN(number) || /^0[xbo]/i.test(text) ? number : $parseFloat(text);
}

/** The built-in one goes through logarithms from the tenth power up. */
export function $pow(base: number, exponent: number): number {
  if (!$isSafeInteger(exponent)) return Math.pow(base, exponent);
  let result = 1;
  for (let left = Math.abs(exponent); left; left = Math.floor(left / 2), base *= base)
    if (left % 2) result *= base;
  return exponent < 0 ? 1 / result : result;
}

/** Without a length, the built-in one forgets the offset. */
export function $DataView(buffer: ArrayBuffer, offset: number): DataView {
  return new DataView(buffer, offset, buffer.byteLength - offset);
}

export const $MAX_SAFE_INTEGER = 9007199254740991;
export const $MIN_SAFE_INTEGER = -9007199254740991;
export const $isFinite = (value: unknown): boolean => typeof value === "number" && isFinite(value);
export const $isNaN = (value: unknown): boolean => typeof value === "number" && isNaN(value);
export const $isInteger = (value: number): boolean => $isFinite(value) && Math.floor(value) === value;
export const $isSafeInteger = (value: number): boolean =>
  $isInteger(value) && Math.abs(value) <= $MAX_SAFE_INTEGER;
export const $EPSILON = /* @__PURE__ */ $pow(2, -52);
export const $isView = (value: unknown): boolean => !!value && (value as Bytes).buffer instanceof ArrayBuffer;
export const $trunc = (x: number): number => (x < 0 ? Math.ceil(x) : Math.floor(x));
export const $round = (x: number): number => (x - Math.floor(x) >= 0.5 ? Math.floor(x) + 1 : Math.floor(x));
export const $sign = (x: number): number => (x > 0 ? 1 : x < 0 ? -1 : x);
export const $imul = (a: number, b: number): number =>
  ((a & 0xffff) * (b | 0) + (((a >>> 16) * (b | 0)) << 16)) | 0;
export const $hypot = (...sides: number[]): number => Math.sqrt(sides.reduce((sum, x) => sum + x * x, 0));
export const $log2 = (x: number): number => logarithm(x, 2);
export const $log10 = (x: number): number => logarithm(x, 10);

/** Exact where `x` is a power of `base`. */
function logarithm(x: number, base: number): number {
  const near = Math.log(x) / Math.log(base);
  return $pow(base, $round(near)) === x ? $round(near) : near;
}
