import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The project's top folder. */
export const root: string = fileURLToPath(new URL("..", import.meta.url));

/** The files below `folder` whose names match `pattern`: sorted, and relative to the project. */
export function findFiles(folder: string, pattern: RegExp): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true })
    .flatMap((entry) => {
      const path = `${folder}/${entry.name}`;
      if (entry.isDirectory()) return entry.name === "node_modules" ? [] : findFiles(path, pattern);
      return pattern.test(entry.name) ? [path] : [];
    })
    .sort();
}
