// Derives the manifest of a bundled app from the one that plain mcconfig builds.
import { realpathSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { ownPackage } from "../../../devtools/own-package.js";
import { explained, readBounded } from "../../../hardware-test/files.js";

type Json = string | number | boolean | null | Json[] | Manifest;
export interface Manifest {
  [key: string]: Json;
}

/** The C kernels, of which a bundle lists only those that it needs. */
export const KERNELS = /kernels[\\/]native[\\/]steadyio-/;
const MAX_MIB = 1;
/** Their values are the app's own, even where they look like paths. */
const NOT_PATHS = ["config", "defines", "creation", "typescript"];

const isObject = (value: Json | undefined): value is Manifest =>
  typeof value === "object" && !!value && !Array.isArray(value);
const listOf = (value: Json | undefined): Json[] =>
  value === undefined ? [] : Array.isArray(value) ? value : [value];
const withoutEnding = (path: string): string => path.replace(/\.[jt]s$/, "");

function mapPaths(value: Json, change: (path: string) => string): Json {
  if (Array.isArray(value)) return value.map((item) => mapPaths(item, change));
  if (!isObject(value)) return typeof value === "string" ? change(value) : value;
  const entries = Object.entries(value).map(([key, item]) => [
    key,
    NOT_PATHS.includes(key) ? item : mapPaths(item, change),
  ]);
  return Object.fromEntries(entries) as Manifest;
}

function merged(a: Json | undefined, b: Json): Json {
  if (a === undefined) return b;
  if (!isObject(a) || !isObject(b)) return [...new Set([...listOf(a), ...listOf(b)])];
  return { ...a, ...Object.fromEntries(Object.entries(b).map(([key, item]) => [key, merged(a[key], item)])) };
}

/** Reads a manifest, and makes its paths absolute. */
function read(file: string): Manifest {
  const manifest = explained(
    `read ${file}`,
    () => JSON.parse(new TextDecoder().decode(readBounded(file, MAX_MIB))) as Json,
  );
  if (!isObject(manifest)) throw new Error(`${file} is not a manifest`);
  return mapPaths(manifest, (path) =>
    /^\.\.?\//.test(path) ? resolve(dirname(file), path) : path,
  ) as Manifest;
}

/** Which of the library's folders holds this manifest, if any does. */
function libraryFolderOf(include: Json): string | undefined {
  if (typeof include !== "string" || include.startsWith("$")) return undefined;
  const inPackage = relative(
    ownPackage().folder,
    explained(`read ${include}`, () => realpathSync(include)),
  );
  return ["manifests", "dist"].find((folder) => inPackage.startsWith(folder + sep));
}

/** Takes in the library's own manifests, for their C and their platforms, and leaves out every module that `isBundled`. */
function withoutBundled(manifest: Manifest, isBundled: (name: string, path: Json) => boolean): Manifest {
  const { include, modules, platforms, ...rest } = manifest;
  const others = listOf(include).filter((one) => !libraryFolderOf(one));
  let result: Manifest = others.length ? { include: others, ...rest } : rest;
  if (isObject(modules)) {
    const kept = Object.entries(modules).map(
      ([name, paths]) => [name, listOf(paths).filter((path) => !isBundled(name, path))] as const,
    );
    result.modules = Object.fromEntries(kept.filter(([, paths]) => paths.length));
  }
  if (isObject(platforms))
    result.platforms = Object.fromEntries(
      Object.entries(platforms).map(([name, part]) => [name, withoutBundled(part as Manifest, isBundled)]),
    );
  for (const one of listOf(include))
    if (libraryFolderOf(one) === "manifests")
      result = merged(result, withoutBundled(read(one as string), isBundled)) as Manifest;
  return result;
}

export class AppManifest {
  private readonly file: string;
  private readonly manifest: Manifest;

  constructor(file: string) {
    this.file = resolve(file);
    this.manifest = read(file);
  }

  get preloadsMain(): boolean {
    return listOf(this.manifest.preload).includes("main");
  }

  /** The manifest to write in `folder`, with `modules` in place of the library and of the app's `sources`. */
  bundled(
    folder: string,
    sources: readonly string[],
    modules: Readonly<Record<string, string | string[]>>,
  ): string {
    const taken = sources.map((source) => withoutEnding(resolve(source)));
    const isBundled = (name: string, path: Json): boolean =>
      name === "main" ||
      name === "steadyio/kernels" ||
      KERNELS.test(String(path)) ||
      taken.includes(withoutEnding(String(path)));
    const manifest = merged(
      { modules: { ...modules } },
      withoutBundled(this.manifest, isBundled),
    ) as Manifest;
    // mcconfig would name the build after the output's folder, which many apps share.
    manifest.build = { NAME: `${basename(dirname(this.file))}-bundled`, ...(manifest.build as Manifest) };
    const portable = mapPaths(manifest, (path) =>
      resolve(path) === path ? `./${join(relative(folder, path)).replaceAll(sep, "/")}` : path,
    );
    return `${JSON.stringify(portable, null, 2)}\n`;
  }
}
