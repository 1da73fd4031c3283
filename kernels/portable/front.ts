/** A function that an engine has for the usual case of a job. It passes every other call on to its own `general`. */
export type Front = object | undefined;

/** Returns a function that does what `general` does: `front`, where the engine has one. @allocates */
/* @__NO_SIDE_EFFECTS__ */
export function inFront<F>(front: Front, general: F): F {
  return front ? (Object.assign(front, { general }) as F) : general;
}
