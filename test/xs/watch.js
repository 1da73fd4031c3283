// Wraps functions and methods, so that each prints its name when it is first called.
import { print } from "./host.js";

export function watched(name, subject) {
  let called = false;
  return function (...args) {
    if (!called) print(name);
    called = true;
    return subject.apply(this, args);
  };
}

/** `name` is "Class.member". An inherited member counts only when it is called on that class. */
export function watchMember(entry, name) {
  const [owner, member] = name.split(".");
  const { prototype } = entry[owner];
  let descriptor;
  for (let holder = prototype; !descriptor; holder = Object.getPrototypeOf(holder))
    descriptor = Object.getOwnPropertyDescriptor(holder, member);
  const kind = descriptor.get ? "get" : "value";
  Object.defineProperty(prototype, member, { ...descriptor, [kind]: watched(name, descriptor[kind]) });
}
