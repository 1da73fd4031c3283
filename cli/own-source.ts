import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { ownPackage } from "../devtools/own-package.js";

/** What to list as a dependency to get this same copy: the tarball, git URL or version that it came from. */
export function ownSource(): string {
  const { folder, version } = ownPackage();
  if (basename(dirname(folder)) !== "node_modules") return `file:${folder}`;
  const owner = dirname(dirname(folder));
  const file = join(owner, "package.json");
  const project = (existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {}) as Record<
    string,
    Record<string, string> | undefined
  >;
  const source = project.dependencies?.steadyio ?? project.devDependencies?.steadyio ?? `^${version}`;
  return source.startsWith("file:") ? `file:${resolve(owner, source.slice("file:".length))}` : source;
}
