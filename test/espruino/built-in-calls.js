// Calls of the language's built-ins, with ordinary and awkward arguments. `a|b` in braces stands for each choice.
const LIST = "[3,1,10,1,2]";
const BYTES = "new Uint8Array([3,1,10,1,200])";
const INDEX = "{0|1|4|9|-1|-2|-9}";
const END = "{0|2|9|-1|undefined}";
const TEXT = '{"abcabc"|""}';
const PART = '{"a"|"bc"|"cd"|"x"|""|"abcabcd"}';
const NUMBER = "{0|1|-1|2|0.5|-0.5|2.5|-2.5|3.75|10|1000|123456.75|4294967296.5|NaN|Infinity}";
const NUMERAL =
  '{"12"|"010"|"-3"|"+4"|" 5 "|"0x1f"|"0b11"|"21.5625"|"4807.038"|"1e3"|".5"|"12px"|""|"x"|"4294967296"}';
const TEST = "{(v) => v > 2|(v) => v > 999|(v, i) => i === 1|(v, i, all) => all.length > 0}";
const PATTERN = "{/b/|/b/g|/B/i|/(a)(b)/|/(a)(b)/g|/x/|/^a/|/c$/|/[a-b]+/g|/\\w*/}";

const sequence = (items) => [
  `${items}.{length|reverse()|sort()|sort((a, b) => a - b)|sort((a, b) => (b - a) / 16)|join()|join("")|join("-")|toString()}`,
  `${items}.{at|slice|subarray}(${INDEX})`,
  `${items}.{slice|subarray}(${INDEX}, ${END})`,
  `${items}.slice()`,
  `${items}.slice(1).{byteLength|fill(257)}`,
  `${items}.{indexOf|lastIndexOf|includes}({1|7|257})`,
  `${items}.{indexOf|lastIndexOf|includes}(1, ${INDEX})`,
  `${items}.fill(7)`,
  `${items}.fill(7, ${INDEX})`,
  `${items}.fill(7, ${INDEX}, ${END})`,
  `${items}.{every|some|filter|find|findIndex|findLast|findLastIndex|map|forEach}(${TEST})`,
  `${items}.{reduce|reduceRight}((a, v, i) => a * 2 + v + i{|, 0})`,
  `${items}.{entries()|keys()|values()|copyWithin(0, 1)|toSorted()|toReversed()|with(0, 1)|toLocaleString()}`,
];

const TEMPLATES = [
  ...sequence(LIST),
  ...sequence(BYTES),
  `${LIST}.{concat([1], 2, [[3]])|push(1, 2)|pop()|shift()|unshift(1, 2)|flat()|flatMap((v) => [v])}`,
  `((list) => [list.splice(${INDEX}{|, 0|, 2|, 1, 8, 9}), list])(${LIST})`,
  `[].{pop()|shift()|join()|sort()}`,
  `[NaN, null, undefined, "a", [1, 2]].{join()|includes(NaN)|includes(undefined)|indexOf(null)}`,
  `["b", "a", "B", "ab"].sort()`,
  `[[1, "b"], [0, "c"], [1, "a"], [0, "d"], [1, "c"]].sort((a, b) => a[0] - b[0])`,
  `((bytes) => [bytes.set({[9, 8]|new Uint8Array([9, 8])}{|, 1|, 3}), bytes])(${BYTES})`,
  `((bytes) => [bytes.subarray(1, 3).fill(0), bytes.slice(0, 1).fill(9), bytes])(${BYTES})`,
  `${BYTES}.subarray(1).{byteOffset|byteLength|buffer.byteLength|BYTES_PER_ELEMENT|subarray(1)|slice(1)|buffer.slice(1)}`,
  `new {Int8|Uint8Clamped|Int16|Uint16|Int32|Uint32|Float32|Float64}Array([1, -2, 300]).{slice(1)|subarray(1)|byteLength|filter((v) => v > 0)}`,
  `{Uint8Array|Int16Array|Array}.{of(1, 2)|of(3)|of()|from([1, 2])|from("12")|from([1, 2], (v, i) => v * 2 + i)|BYTES_PER_ELEMENT}`,
  `Array.{from(${BYTES})|from(Object.fromEntries([["length", 2]]), (_, i) => i)|isArray([])|isArray(${BYTES})|isArray("a")}`,
  `ArrayBuffer.isView({${BYTES}|[]|new DataView(new ArrayBuffer(1))|new ArrayBuffer(1)})`,
  `new DataView(new Uint8Array([1, 2, 200, 4, 5, 6, 7, 8, 9, 10]).buffer{|, 1}).{byteLength|byteOffset|get{Int|Uint}8(2)|get{Int16|Uint16|Int32|Uint32|Float32|Float64}(1{|, true})}`,
  `((view) => [view.set{Int8|Uint8|Int16|Uint16|Int32|Uint32|Float32|Float64}(0, -300{|, true}), new Uint8Array(view.buffer)])(new DataView(new ArrayBuffer(8)))`,
  `${TEXT}.{at|charAt|charCodeAt|codePointAt|slice|substr|substring}(${INDEX})`,
  `${TEXT}.{slice|substr|substring}(${INDEX}, ${END})`,
  `${TEXT}.{indexOf|lastIndexOf|includes|startsWith|endsWith|split|concat|search|localeCompare}(${PART})`,
  `"abcabc".{indexOf|lastIndexOf|includes|startsWith|endsWith}({"a"|"bc"}, {0|1|3|9})`,
  `",a,,b,".split({","|",,"|/,/|/,+/|/(,)/}{|, 2})`,
  `"ab".{padStart|padEnd}({0|3|7}{|, "0"|, "xy"})`,
  `"ab".repeat({0|3})`,
  `" \\t aB1 \\r\\n".{trim|trimStart|trimEnd|toLowerCase|toUpperCase|toString|valueOf|normalize}()`,
  `"abcabc".{replace|replaceAll}({"b"|"x"|"cd"|/b/g}, {"-"|""|"$&$&"|"$$ $'"|(found) => found + found})`,
  `"abcabc".replace(${PATTERN}, {"-"|"$2$1"|(found) => found.length})`,
  `"abcabc".{match|matchAll}(${PATTERN})`,
  `${PATTERN}.{test("abcabc")|exec("abcabc")|exec("cabc")?.index|source|flags|global|lastIndex}`,
  `new RegExp("b+"{|, "g"}).test("abc")`,
  `String.{fromCharCode(72, 105)|fromCharCode(200).charCodeAt(0)|fromCodePoint(72)}`,
  `{String|Boolean}({1.5|-7|""|null|undefined|true|[1, 2]})`,
  `{Number|parseInt|parseFloat|Number.parseInt|Number.parseFloat}(${NUMERAL})`,
  `+${NUMERAL}`,
  `["1", "010", "2.5"].map({Number|parseFloat})`,
  `parseInt({"12"|"010"|"ff"|"0x1f"|"-11"|"z"}, {2|10|16})`,
  `Number({true|null|undefined|1.5})`,
  `{isNaN|isFinite|Number.isNaN|Number.isFinite|Number.isInteger|Number.isSafeInteger}({1|1.5|NaN|Infinity|"1"|undefined|4294967296})`,
  `Number.{MAX_SAFE_INTEGER|MIN_SAFE_INTEGER|EPSILON|MAX_VALUE|MIN_VALUE|NaN|POSITIVE_INFINITY|NEGATIVE_INFINITY}`,
  `({0|7|-7|255|2.5|0.125|-0.004|21.5625|1234.5678|4294967296}).{toFixed()|toFixed(0)|toFixed(2)|toString()|toPrecision(3)|toExponential(1)|valueOf()|toLocaleString()}`,
  `({0|-7|255|2.5|4294967296}).toString({2|16|36})`,
  `Math.{abs|ceil|floor|round|sign|trunc|fround|clz32}(${NUMBER})`,
  `Math.{min|max}({|1|1, 2.5, -3|1, NaN})`,
  `Math.pow({2|10|-2}, {0|2|10|15|-1|-3})`,
  `Math.imul({3|-5|0x7fffffff}, {4|0x12345679})`,
  `{2|10} ** {2|10|15|-1}`,
  `Math.{E|PI|LN2|LN10|LOG2E|LOG10E|SQRT2|SQRT1_2}`,
  // No engine's last digits are exact here.
  `Math.round(1e6 * Math.{sqrt|sin|cos|tan|asin|acos|atan|exp|log|log2|log10|log1p|expm1|cbrt|sinh|cosh|tanh}({0.25|0.75|-0.5|3}))`,
  `Math.round(1e6 * Math.{atan2|hypot|pow}({3|-1|0.5}, {4|-2|0.5}))`,
  `Math.random() < 1`,
  `{[0, ...ITEMS, 1]|[...ITEMS]|((...all) => all)(0, ...ITEMS)|(([first, ...rest]) => [first, rest.length])(ITEMS)}`.replaceAll(
    "ITEMS",
    `{${BYTES}|"abc"|${LIST}}`,
  ),
  `{${BYTES}|undefined}?.{at(-1)|slice(1).length|subarray(1, 9).at(0)}`,
  `((list) => list.{at(-1)|slice(1)|indexOf("cd")|flat()|lastIndexOf(1)})({${BYTES}|${LIST}|"abc"})`,
  `((x) => ((x **= 15), x))(2)`,
  `{2 ** 3 ** 2|(-2) ** 15|Math["trunc"](1.5)|[1.5].map(Math.trunc)|Math.trunc(Math.pow(2, Math.round(14.5)))}`,
  `new RegExp({"a?"|"^b", "m"|"\\\\bb"}).test("a\\nb")`,
  `Object.{keys|values|entries|getOwnPropertyNames|freeze|seal|isFrozen}(JSON.parse('\\x7b"b":1,"a":[2]\\x7d'))`,
  `Object.{keys|values|entries}([5, 6])`,
  `Object.{assign(Object.fromEntries([["a", 1]]), Object.fromEntries([["b", 2]]))|is(NaN, NaN)|hasOwn([1], "0")|keys(Object.create(null))}`,
  `Object.{defineProperty(Object.create(null), "a", Object.fromEntries([["value", 1]])).a|getPrototypeOf(Object.setPrototypeOf(Object.fromEntries([]), Object.fromEntries([["a", 1]]))).a}`,
  `Object.fromEntries([["a", 1]]).{hasOwnProperty("a")|hasOwnProperty("b")|toString()|valueOf()|isPrototypeOf([])}`,
  `JSON.stringify({1.5|"a\\n\\"b"|[1, null, undefined, NaN]|true|Object.fromEntries([["a", [1]], ["b", undefined]])})`,
  `JSON.stringify([1, 2], (key, value) => (value === 1 ? 5 : value))`,
  `JSON.parse({"[1,-2.5,null,true]"|'"a\\\\n"'|"[1]", (key, value) => (value === 1 ? 5 : value)})`,
  `((a, b) => a + b).{call(null, 1, 2)|apply(null, [1, 2])|bind(null, 1)(2)|length|name}`,
  `new {Error|TypeError|SyntaxError|ReferenceError|RangeError}("why").{message|name|toString()}`,
  `new Date({1700000000123|"2023-11-14T22:13:20.123Z"|2023, 10, 14, 22, 13, 20}).{get{|UTC}{FullYear|Month|Date|Day|Hours|Minutes|Seconds|Milliseconds}|getTime|valueOf|getTimezoneOffset|toISOString|toJSON|toUTCString|toDateString|toLocaleString}()`,
  `new Date(1700000000123).set{FullYear|Month|Date|Hours|Minutes|Seconds|Milliseconds|Time}(3)`,
  `Date.{parse("2023-11-14T22:13:20Z")|UTC(2023, 1, 2)|now() > 0}`,
  `{btoa("Hi!x")|atob("SGk=")|encodeURIComponent("a b&/~")|decodeURIComponent("a%20b")|encodeURI("a b")}`,
  `{new Map()|new Set([1])|new WeakMap()|Symbol("a")|BigInt(1)|Reflect.has([], "a")|new TextEncoder()|structuredClone([1])|performance.now()|Buffer.alloc(1)}`,
  `Promise.{all([1])|resolve(1)|race([1])|any([1])|allSettled([1])|resolve(1).finally(() => 1)|resolve(1).then(() => 1).catch(() => 1)} instanceof Promise`,
];

function expand(template) {
  const choice = /\{([^{}]*)\}/.exec(template);
  if (!choice) return [template];
  const [before, after] = [template.slice(0, choice.index), template.slice(choice.index + choice[0].length)];
  return choice[1].split("|").flatMap((one) => expand(before + one + after));
}

/** Source text of a function that describes a value alike on every engine. */
export const DESCRIBE = `function describe(value) {
  if (typeof value === "number") {
    var bits = new Float64Array([value === 0 ? 0 : value]);
    return isNaN(value) ? "NaN" : "#" + new Uint8Array(bits.buffer).join(".");
  }
  if (typeof value === "string") return "'" + encodeURIComponent(value) + "'";
  if (value === null || typeof value !== "object") return typeof value === "function" ? "function" : "" + value;
  var isList = Array.isArray(value) || value.buffer !== undefined, items = [];
  if (isList) for (var i = 0; i < value.length; i++) items.push(describe(value[i]));
  else for (var key in value) items.push(key + ":" + describe(value[key]));
  return (isList ? (Array.isArray(value) ? "list" : "view" + value.byteLength) : "") + "(" + items.join(" ") + ")";
}`;

/** Each call that is valid JavaScript on Node, with what it gives there. */
export function builtInCalls() {
  process.env.TZ = "UTC";
  const describe = new Function(`return ${DESCRIBE}`)();
  return [...new Set(TEMPLATES.flatMap(expand))].flatMap((code) => {
    try {
      const value = new Function(`return ${code}`)();
      return value === undefined && !code.endsWith(")") ? [] : [{ code, expected: describe(value) }];
    } catch {
      return [];
    }
  });
}
