// Derives the manifest of a bundled app from the one that plain mcconfig builds.
import { realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { ownPackage } from "../../../devtools/own-package.js";
import { explained, readBounded } from "../../../hardware-test/files.js";

type Json = string | number | boolean | null | Json[] | Manifest;
export interface Manifest {
  [key: string]: Json;
}

/** The C kernels, of which a bundle lists only those that it needs. */
const KERNELS = /kernels[\\/]native[\\/]steadyio-/;
/** Our UART driver's C, which its own manifest lists. */
const DRIVER = /moddable[\\/]uart[\\/]steadyio-/;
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

/** Writes manifests for one output folder, without the modules that a bundle holds. */
class Rewriter {
  readonly files: Map<string, string> = new Map();
  private readonly folder: string;
  private readonly usesDriver: boolean;
  private readonly bundled: readonly string[];

  constructor(folder: string, sources: readonly string[], usesDriver: boolean) {
    this.usesDriver = usesDriver;
    this.folder = folder;
    this.bundled = sources.map((source) => withoutEnding(resolve(source)));
  }

  rewrite({ include, modules, platforms, ...rest }: Manifest): Manifest {
    const result: Manifest = { include: listOf(include).flatMap((one) => this.included(one)), ...rest };
    if (isObject(modules)) {
      const kept = Object.entries(modules).map(
        ([name, paths]) =>
          [name, listOf(paths).filter((path) => !this.isBundled(name, String(path)))] as const,
      );
      result.modules = Object.fromEntries(kept.filter(([, paths]) => paths.length));
    }
    if (isObject(platforms))
      result.platforms = Object.fromEntries(
        Object.entries(platforms).map(([name, part]) => [name, this.rewrite(part as Manifest)]),
      );
    return result;
  }

  add(name: string, manifest: Manifest): string {
    const fromFolder = (path: string): string =>
      isAbsolute(path) ? `./${relative(this.folder, path).replaceAll(sep, "/")}` : path;
    const file = join(this.folder, name);
    this.files.set(file, `${JSON.stringify(mapPaths(manifest, fromFolder), null, 2)}\n`);
    return file;
  }

  /** The library's manifests stay apart, for their C: mcconfig takes one entry of each one's `platforms`. */
  private included(include: Json): Json[] {
    const folder = libraryFolderOf(include);
    if (folder !== "manifests") return folder ? [] : [include];
    // The driver's C needs kernels that a bundle without the driver does not list.
    if (basename(String(include)) === "interrupt-uart.json" && !this.usesDriver) return [];
    return [this.add(`steadyio-${basename(String(include))}`, this.rewrite(read(String(include))))];
  }

  private isBundled(name: string, path: string): boolean {
    return name === "main" || KERNELS.test(path) || this.bundled.includes(withoutEnding(path));
  }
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

  /** The manifests to write in `folder`, by path, with `modules` and `inC` in place of the library and of the app's `sources`. */
  bundled(folder: string, sources: readonly string[], modules: Manifest, inC: string[]): Map<string, string> {
    const rewriter = new Rewriter(
      folder,
      sources,
      inC.some((path) => DRIVER.test(path)),
    );
    const manifest = rewriter.rewrite(this.manifest);
    const others = (manifest.modules ?? {}) as Manifest;
    rewriter.add("manifest.json", {
      ...manifest,
      // mcconfig would name the build after the output's folder, which many apps share.
      build: { NAME: `${basename(dirname(this.file))}-bundled`, ...(manifest.build as Manifest) },
      modules: {
        ...modules,
        ...others,
        "*": [...inC.filter((path) => !DRIVER.test(path)), ...listOf(others["*"])],
      },
    });
    return rewriter.files;
  }
}
