import { type ByteOrder, isLittleEndian } from "../io/binary/byte-order.js";
import { checkInteger } from "../io/check.js";
import { constant } from "../io/errors/error.js";

/** A register's size in bits. */
export type RegisterWidth = 8 | 16 | 24 | 32;

/** What a program may do with a register or field. */
export type Access = "read" | "write" | "readWrite";

/** A run of bits in a register. */
export interface FieldDeclaration {
  /** The position of its lowest bit. */
  readonly shift: number;
  /** Its size in bits. 1 by default. */
  readonly width?: number;
  /** Whether it holds a two's complement number. */
  readonly signed?: boolean;
  /** The register's access by default. A field may narrow it. */
  readonly access?: Access;
  /** Writing 1 acts, by clearing a flag or starting work. It is written as 0 when another field is set. */
  readonly trigger?: boolean;
}

/** A register, as a datasheet lists it. */
export interface RegisterDeclaration {
  readonly address: number;
  /** 8 by default. */
  readonly width?: RegisterWidth;
  /** Whether it holds a two's complement number. */
  readonly signed?: boolean;
  /** That of the `Registers` by default. */
  readonly byteOrder?: ByteOrder;
  /** `"readWrite"` by default. A write-only register has no fields, because setting one reads the others. */
  readonly access?: Access;
  /** Any names but `layout`. */
  readonly fields?: Readonly<Record<string, FieldDeclaration>>;
}

/** Where a field lies, and which values it takes. */
export interface FieldLayout<A extends Access = Access> {
  readonly name: string;
  readonly access: A;
  readonly address: number;
  readonly registerWidth: RegisterWidth;
  readonly byteOrder: ByteOrder | undefined;
  readonly shift: number;
  readonly width: number;
  readonly min: number;
  readonly max: number;
  /** The bits that setting the field writes back as they were read. */
  readonly keptBits: number;
}

/** A register or bit field of a map, for `Registers.get` and `Registers.set`. */
export interface Field<A extends Access = Access> {
  readonly layout: FieldLayout<A>;
}

/** The access that the declaration `D` states, or else `Default`. */
export type AccessOf<D, Default extends Access> = D extends { readonly access: infer A extends Access }
  ? A
  : Default;

/** The declared registers, each with its fields as properties. */
export type RegisterMap<M> = {
  readonly [R in keyof M]: Field<AccessOf<M[R], "readWrite">> &
    (M[R] extends { readonly fields: infer F }
      ? { readonly [K in keyof F]: Field<AccessOf<F[K], AccessOf<M[R], "readWrite">>> }
      : unknown);
};

/** Throws unless `width` is a `RegisterWidth`. */
export function checkWidth(width: number): void {
  if (width !== 8 && width !== 16 && width !== 24 && width !== 32)
    throw new Error("a register's width must be 8, 16, 24 or 32 bits, not " + width);
}

function maskOf(field: FieldDeclaration): number {
  return (-1 >>> (32 - (field.width ?? 1))) << field.shift;
}

/** @allocates */
function layoutOf(
  name: string,
  register: RegisterDeclaration,
  field: FieldDeclaration,
  triggers: number,
): FieldLayout {
  const registerWidth = register.width ?? 8;
  const width = field.width ?? 1;
  const allowed = register.access ?? "readWrite";
  const access = field.access ?? allowed;
  checkInteger(name + "'s width", width, 1, registerWidth);
  checkInteger(name + "'s shift", field.shift, 0, registerWidth - width);
  if (["read", "write", "readWrite"].indexOf(access) < 0 || (allowed !== "readWrite" && access !== allowed))
    throw new Error(name + " cannot have the access " + access);
  const values = (-1 >>> (32 - width)) + 1;
  const min = field.signed ? -values / 2 : 0;
  return constant({
    name,
    access,
    address: register.address,
    registerWidth,
    byteOrder: register.byteOrder,
    shift: field.shift,
    width,
    min,
    max: min + values - 1,
    keptBits: ~(maskOf(field) | triggers) & (-1 >>> (32 - registerWidth)),
  });
}

/** @allocates */
function registerOf(name: string, register: RegisterDeclaration): Field {
  const width = register.width ?? 8;
  const fields = register.fields ?? {};
  const names = Object.keys(fields);
  checkInteger(name + "'s address", register.address, 0, 0xffff);
  checkWidth(width);
  isLittleEndian(register.byteOrder ?? "big");
  if (fields.layout) throw new Error(name + " cannot have a field named layout");
  if (names.length && register.access === "write")
    throw new Error(name + " is write-only, so it has no fields");

  let triggers = 0;
  for (let i = 0; i < names.length; i++) if (fields[names[i]].trigger) triggers |= maskOf(fields[names[i]]);
  const entry: Field & Record<string, unknown> = {
    layout: layoutOf(name, register, { shift: 0, width, signed: register.signed }, 0),
  };
  for (let i = 0; i < names.length; i++)
    entry[names[i]] = constant({
      layout: layoutOf(name + "." + names[i], register, fields[names[i]], triggers),
    });
  return constant(entry);
}

/**
 * Declares a device's registers and bit fields once. Call it at module level, where XS keeps the map in ROM.
 * A field that lies outside its register throws.
 * @allocates
 */
/* @__NO_SIDE_EFFECTS__ */
export function defineRegisterMap<const M extends Readonly<Record<string, RegisterDeclaration>>>(
  declarations: M,
): RegisterMap<M> {
  const map: Record<string, Field> = {};
  const names = Object.keys(declarations);
  for (let i = 0; i < names.length; i++) map[names[i]] = registerOf(names[i], declarations[names[i]]);
  return constant(map) as RegisterMap<M>;
}
