import { quoted } from "../client/text.js";

/** Reads the fields of one JSON object from a trace, and throws at any that is missing or malformed. */
export class Fields {
  private readonly source: Record<string, unknown>;

  constructor(source: unknown) {
    if (typeof source !== "object" || source === null || Array.isArray(source))
      throw new Error("expected a JSON object");
    this.source = source as Record<string, unknown>;
  }

  has(key: string): boolean {
    return this.source[key] !== undefined;
  }

  number(key: string, min: number, max: number): number {
    const value = this.source[key];
    if (typeof value === "number" && value >= min && value <= max) return value;
    throw new Error(`"${key}" must be a number from ${min} to ${max}`);
  }

  integer(key: string, min: number, max: number): number {
    const value = this.number(key, min, max);
    if (Number.isInteger(value)) return value;
    throw new Error(`"${key}" must be a whole number`);
  }

  boolean(key: string): boolean {
    const value = this.source[key];
    if (typeof value === "boolean") return value;
    throw new Error(`"${key}" must be true or false`);
  }

  string(key: string): string {
    const value = this.source[key];
    if (typeof value === "string") return value;
    throw new Error(`"${key}" must be a string`);
  }

  oneOf<T extends string>(key: string, choices: readonly T[]): T {
    const value = this.string(key) as T;
    if (choices.includes(value)) return value;
    throw new Error(`"${key}" cannot be ${quoted(value, 40)}`);
  }

  /** Reads pairs of hex digits. Spaces are allowed, for traces that people edit. */
  bytes(key: string): Uint8Array {
    const digits = this.string(key).replaceAll(" ", "");
    if (digits.length % 2 || /[^0-9a-f]/i.test(digits))
      throw new Error(`"${key}" must be pairs of hex digits`);
    return new Uint8Array(Buffer.from(digits, "hex"));
  }

  object(key: string): Fields {
    return new Fields(this.source[key]);
  }

  /** Reads a list. `read` finds each item under the list's own key. */
  list<T>(key: string, read: (item: Fields) => T): T[] {
    const value = this.source[key];
    if (Array.isArray(value)) return value.map((item) => read(new Fields({ [key]: item })));
    throw new Error(`"${key}" must be a list`);
  }
}
