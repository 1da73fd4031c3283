/** A function that an engine has for the usual case of a job. It passes every other call on to its own `general`. */
export type Front = object | undefined;

/**
 * Returns a function that does what `general` does: `front`, where the engine has one. Some fronts also call a `helper`.
 * @allocates
 */
/* @__NO_SIDE_EFFECTS__ */
export function inFront<F>(front: Front, general: F, helper?: object): F {
  return front ? (Object.assign(front, helper ? { general, helper } : { general }) as F) : general;
}

/** Fronts by the names of a class's methods. */
export type Fronts = Readonly<Record<string, Front>> | undefined;

/** Returns the methods of `prototype` that have a front, each behind it, for `useAsMethods`. @allocates */
export function withFronts<T>(prototype: T, fronts: Fronts): Partial<T> {
  const methods: Partial<T> = {};
  if (fronts)
    for (const name in fronts) methods[name as keyof T] = inFront(fronts[name], prototype[name as keyof T]);
  return methods;
}
