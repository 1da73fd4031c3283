// A folder of apps beside a node_modules that holds the packed library, as a user would have it.
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { findFiles, root } from "../../tools/files.js";
import { runTool, sdkUnavailable } from "../../tools/moddable/sdk.js";
import { skipBecause } from "../support/skip.js";

const APPS = join(root, "build/moddable/apps");
const HOST = join(root, "test/moddable/host");
/** Where the SDK builds. The engine's objects stay here from run to run. */
export const OUTPUT = join(root, "build/moddable");
export const PACKAGE = join(APPS, "node_modules/steadyio");

let installed = false;

function distIsStale() {
  const list = join(root, "dist/moddable/lists/all.json");
  const sources = ["src", "targets", "examples", "tools/moddable"].flatMap((folder) =>
    findFiles(folder, /\.ts$/),
  );
  return (
    !existsSync(list) || sources.some((file) => statSync(join(root, file)).mtimeMs > statSync(list).mtimeMs)
  );
}

function install() {
  if (distIsStale()) runTool("npm", ["run", "build"], { cwd: root });
  // A package's files all have one fixed date, so make cannot tell that they have changed.
  const built = join(OUTPUT, "tmp/lin/release");
  for (const name of existsSync(built) ? readdirSync(built) : [])
    if (name !== "lib") rmSync(join(built, name), { recursive: true });
  for (const folder of [APPS, join(OUTPUT, "bin"), join(OUTPUT, "tmp/esp32"), join(OUTPUT, "tmp/lin/mc")])
    rmSync(folder, { recursive: true, force: true });
  mkdirSync(PACKAGE, { recursive: true });
  runTool("npm", ["pack", "--ignore-scripts", "--pack-destination", APPS], { cwd: root });
  const tarball = readdirSync(APPS).find((name) => name.endsWith(".tgz"));
  runTool("tar", ["-xzf", join(APPS, tarball), "-C", PACKAGE, "--strip-components=1"]);
  symlinkSync(join(root, "node_modules/@moddable"), join(APPS, "node_modules/@moddable"));
}

/** Installs the package before the enclosing suite, or skips the suite. */
export function needsSdk() {
  before(function () {
    const reason = sdkUnavailable();
    if (reason) skipBecause(this, reason);
    if (!installed) install();
    installed = true;
  });
}

/** Writes an app's folder, and returns its path. A content that is not text is written as JSON. */
export function writeApp(name, files) {
  const folder = join(APPS, name);
  mkdirSync(folder);
  symlinkSync(join(APPS, "node_modules"), join(folder, "node_modules"));
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(
      join(folder, file),
      typeof content === "string" ? content : JSON.stringify(content, null, 2),
    );
  }
  return folder;
}

/** The `include` line for one of the library's manifests. */
export const library = (name) => `./node_modules/steadyio/manifests/${name}.json`;

/** Makes an app a Linux program with a nodemcu's heap. It can import test/xs/host.js as "host". */
export const LINUX_HOST = join(HOST, "manifest.json");

/** The SDK's own `Serial` for Linux. */
export const LINUX_SERIAL = {
  modules: { "embedded:io/serial": "$(MODDABLE)/modules/io/serial/lin/*" },
  preload: "embedded:io/serial",
};

/** Builds an app, preloaded and stripped. Returns the program, and what the build printed. */
export function buildProgram(folder) {
  const printed = runTool("mcconfig", ["-m", "-p", "x-cli-lin", "-o", OUTPUT], {
    cwd: folder,
    env: { MAKEFILES: join(HOST, "strip.mk") },
  });
  return { program: join(OUTPUT, "bin/lin/release", basename(folder)), printed };
}

/** Runs a program to its end, and returns what it printed. */
export const runProgram = (program, args = [], env = {}) => runTool(program, args, { env, timeout: 60000 });

/** The lines in which the SDK's tools warn. */
export const warningsIn = (printed) =>
  printed.split("\n").filter((line) => /^#.*warning|^warning/i.test(line));
