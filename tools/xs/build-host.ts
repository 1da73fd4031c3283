// The XS host of the tests and the benchmark: the one that `steadyio measure` builds, with more services.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import * as host from "../../devtools/xs/build-host.js";
import { root } from "../files.js";

const ENGINE_PACKAGE = join(root, "test/xs/engine");
const DRIVER = join(root, "targets/moddable/uart");
const STRICT_C99 = ["-std=c99", "-D_DEFAULT_SOURCE", "-Wall", "-Wextra", "-Wcast-align=strict", "-Werror"];

export const hostUnavailable: () => string | undefined = host.compilerMissing;

/** The folder of @agoric/xsnap, which is installed on first use. */
export function xsnapFolder(): string {
  const folder = join(ENGINE_PACKAGE, "node_modules/@agoric/xsnap");
  if (!existsSync(folder)) execFileSync("npm", ["ci", "--ignore-scripts"], { cwd: ENGINE_PACKAGE });
  return folder;
}

/** Returns the path of the host program. */
export function buildHost({ sanitize = false }: { sanitize?: boolean } = {}): Promise<string> {
  return host.buildHost({
    xsnap: xsnapFolder(),
    cache: join(root, "build/xs"),
    mode: sanitize ? "sanitized" : "fast",
    files: [DRIVER, join(root, "test/xs/host")].flatMap(host.cFilesIn),
    optionsFor: (file) => [`-I${DRIVER}`, ...(/\/steadyio-[^/]*$/.test(file) ? STRICT_C99 : [])],
  });
}
