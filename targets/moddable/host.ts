/**
 * An ECMA-419 class, such as `device.io.Serial` or the default export of `embedded:io/serial`. `Method` tells
 * the classes apart, so these declarations need none of Moddable's.
 */
export type ModdableIoClass<Method extends string = "read"> = new (options: never) => Record<Method, unknown>;

/** A pin or port, as the platform names it: a number on an ESP32. */
export type ModdableSpecifier = number | string;

/** Every ECMA-419 object has `close`, although the typings leave it out of some. */
export interface Closable {
  close(): void;
}

/** Returns `options.io`. Throws if it is not a class, as when a board's provider lacks that kind of I/O. */
export function ioClassOf<Class>(name: string, options: { readonly io: unknown }): Class {
  if (typeof options?.io !== "function")
    throw new Error(
      `the option io must be a ${name} class: device.io.${name} or, where the provider has none, the default export of embedded:io/${name.toLowerCase()}`,
    );
  return options.io as Class;
}

/** Opens a host object. The host's own messages, such as "in use", do not say what failed. @allocates */
export function openHost<Host>(name: string, options: { readonly io: unknown }, overrides: object): Host {
  const Class = ioClassOf<new (options: object) => Host>(name, options);
  const settings: Record<string, unknown> = { ...options, ...overrides };
  // The host takes an option that is present but undefined for a bad value.
  for (const key in settings) if (settings[key] === undefined) delete settings[key];
  try {
    return new Class(settings);
  } catch (cause) {
    throw new Error(`cannot open ${name}: ${(cause as Error).message}`, { cause });
  }
}
