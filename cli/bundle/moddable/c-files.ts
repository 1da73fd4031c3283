// The linker drops an unused C function, but mcconfig keeps every property name that a C file mentions.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ownPackage } from "../../../devtools/own-package.js";
import { cFilesIn } from "../../../devtools/xs/build-host.js";

const FOLDERS = ["kernels/native", "targets/moddable/uart"].map((folder) =>
  join(ownPackage().folder, folder),
);
const EXTERNAL_DEFINITION =
  /^(?!static|typedef|extern|#)\w[\w *]*?\b(\w+)(?:\([^;{]*\)\s*\{|(?:\[\w*\])? =)/gm;

const read = (file: string): string => readFileSync(file, "utf8");
const namesIn = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map((match) => match[1]);

/** The library's C files that `script` needs, and the property names that they and their headers use. */
export function cNeededBy(script: string): { files: string[]; members: string[] } {
  const all = new Map(FOLDERS.flatMap(cFilesIn).map((file) => [file, read(file)]));
  const needed = new Set<string>();
  const wanted = new Set(namesIn(script, /\b[nN]ative\("(\w+)"\)/g));
  for (let before = -1; before !== needed.size;) {
    before = needed.size;
    for (const [file, code] of all) {
      const provides = file.endsWith(".h")
        ? [file.replace(/.*[\\/]|\.h$/g, "") + ".h"]
        : namesIn(code, EXTERNAL_DEFINITION);
      if (needed.has(file) || !provides.some((name) => wanted.has(name))) continue;
      needed.add(file);
      // A header's prototypes are no uses.
      const uses = code.replace(/\/\*[^]*?\*\/|^\w[^;{}=]*\);$/gm, "");
      for (const name of [...namesIn(uses, /\b(\w+)/g), ...namesIn(code, /#include "(?:.*\/)?(.*)"/g)])
        wanted.add(name);
    }
  }
  const members = [...wanted]
    .filter((name) => name.startsWith("xsID_"))
    .map((name) => name.slice("xsID_".length));
  return { files: [...needed].filter((file) => file.endsWith(".c")), members };
}
