import type { Front } from "../portable/front.js";

/** Here a front is a function that makes the quick version of `general`. */
/* @__NO_SIDE_EFFECTS__ */
export function inFront<F>(front: Front, general: F, _helper?: object): F {
  return front ? (front as (general: F) => F)(general) : general;
}
