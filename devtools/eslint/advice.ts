/** What allocates on XS, and what to write instead. */
export const MESSAGES = {
  object: "An object literal allocates. Make the object once, and set its fields.",
  array: "An array literal allocates. Make a typed array once, and set its elements.",
  construct: "`new` allocates. Construct it once, at start-up, and reuse it.",
  closure:
    "A closure allocates, and so does each local that it captures. Define the function once, outside this one.",
  suspends:
    "An async function or a generator allocates on each call. Use `subscribe`, or a callback made once.",
  iterator: "This loop allocates an iterator. Count an index: `for (let i = 0; i < length; i++)`.",
  destructuring: "Array destructuring allocates an iterator. Read `list[0]` and `list[1]`.",
  spread: "Rest and spread allocate. Name each argument, or pass a buffer that was made once.",
  text: "Building a string allocates. Write its parts with `writeText`, `writeInteger` and `writeFixed`.",
  stringMember: "Taking a member of a string boxes it. Use `textLength`, or keep the text as bytes.",
  literal:
    "In a preloaded module, a string literal is copied each time it is evaluated. Use a module-level `const`, " +
    "one of steadyio's constants, or `isError` in place of `typeof`.",
  pattern: "A regular expression allocates. Compare bytes with steadyio's frame helpers.",
  view: "`{{name}}` allocates a new array or view. Pass a range instead: `(buf, offset, length)`.",
  collection: "`{{name}}` allocates. Loop over the indices, into storage that was made once.",
  binding: "`{{name}}` allocates. Call the function directly, or bind it once at start-up.",
  promise: "`{{name}}` allocates a promise. Use `subscribe`, or a callback made once.",
  tagged: "`{{name}}` is tagged @allocates. Call it once, at start-up.",
} as const;

export type MessageId = keyof typeof MESSAGES;

const each = (id: MessageId, names: string): [string, MessageId][] =>
  names.split(" ").map((name) => [name, id]);

/** The language's methods that allocate. */
export const METHODS: ReadonlyMap<string, MessageId> = new Map([
  ...each("view", "subarray slice"),
  ...each(
    "collection",
    "concat map filter flat flatMap split keys values entries from of push unshift splice toSorted toReversed parse",
  ),
  ...each(
    "text",
    "join toString toFixed toPrecision substring substr stringify fromCharCode fromCodePoint fromArrayBuffer fromString",
  ),
  ...each("binding", "bind apply"),
  ...each("promise", "then catch finally"),
]);
