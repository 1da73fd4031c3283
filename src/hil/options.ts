/** Throws unless `options` is an object with only the `known` keys, which ", " separates. @allocates */
export function checkKeys(owner: string, options: object, known: string): void {
  if (typeof options !== "object" || !options || Array.isArray(options))
    throw new Error(owner + " takes an object with the options " + known);
  const keys = Object.keys(options);
  for (let i = 0; i < keys.length; i++)
    if (known.split(", ").indexOf(keys[i]) < 0)
      throw new Error(owner + " has no option " + keys[i] + ", only " + known);
}

/** Throws unless the option `name` is an array. @allocates */
export function checkList(name: string, list: unknown): void {
  if (!Array.isArray(list)) throw new Error("the option " + name + " must be an array");
}
