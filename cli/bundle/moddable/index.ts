import { dirname, resolve } from "node:path";
import { cNeededBy } from "./c-files.js";
import { AppManifest } from "./manifest.js";
import { bundleModules, LIBRARY_MODULE } from "./modules.js";

/** Returns the files to write, by path: the app as `output`, and beside it the library's part and a manifest. */
export async function bundleForModdable(
  entry: string,
  output: string,
  manifestFile: string,
  minify: boolean,
): Promise<Map<string, string>> {
  if (!output.endsWith(".js")) throw new Error("the output's name must end in .js");
  const manifest = new AppManifest(manifestFile);
  const { main, library, sources } = await bundleModules(entry, {
    minify,
    preloadsMain: manifest.preloadsMain,
  });
  const folder = dirname(resolve(output));
  const paths = { main: resolve(output), [LIBRARY_MODULE]: resolve(output).replace(/\.js$/, "-library.js") };
  const { files: needed, members } = cNeededBy(library);
  const names = resolve(output).replace(/\.js$/, "-names.c");
  const sourcesInC = [...needed, names].map((file) => file.replace(/\.c$/, ""));
  const files = new Map([
    [paths.main, main],
    [paths[LIBRARY_MODULE], library],
    [
      names,
      `/* For mcconfig, which reads no header: ${members.map((name) => `xsID_${name}`).join(" ")} */\n`,
    ],
    ...manifest.bundled(folder, sources, paths, sourcesInC),
  ]);
  const source = [manifestFile, ...sources].find((file) => files.has(resolve(file)));
  if (source) throw new Error(`the output would overwrite ${source}: put it in a folder of its own`);
  return files;
}
