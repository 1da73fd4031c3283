// A copy of the project, packed and tried as the README says.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../../tools/files.js";
import { blocks } from "../support/samples.js";

export const scratch = mkdtempSync(join(tmpdir(), "steadyio-package-"));
process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));

const env = {
  ...process.env,
  STEADYIO_PORT: undefined,
  XDG_CACHE_HOME: join(root, "build/xs/cache"),
  npm_config_prefer_offline: "true",
  npm_config_yes: "true",
  npm_config_audit: "false",
};

/** Returns what the command printed. If it fails, the error has all of that. */
export function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

export const shell = (cwd, lines) => run(cwd, "bash", "-ec", lines);
export const tool = (name) => join(root, "node_modules/.bin", name);

const CHECKOUT = join(scratch, "steadyio");

/** A repository of the files as they are now, committed or not. */
export function gitUrl() {
  if (!existsSync(CHECKOUT)) {
    const files = run(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split(
      "\0",
    );
    for (const file of files.filter((name) => name && existsSync(join(root, name))))
      cpSync(join(root, file), join(CHECKOUT, file));
    shell(
      CHECKOUT,
      "git init -q; git add .; git -c user.name=test -c user.email=test@example.invalid commit -qm test",
    );
  }
  return `git+${pathToFileURL(CHECKOUT)}`;
}

/** Runs the README's install lines, once. They leave the tarball, and a project in `scratch`/my-app. */
export function tarball() {
  gitUrl();
  const find = () => readdirSync(CHECKOUT).find((name) => name.endsWith(".tgz"));
  if (!find())
    shell(
      CHECKOUT,
      blocks.find(({ name, code }) => name.startsWith("README") && code.includes("npm pack")).code,
    );
  return join(CHECKOUT, find());
}
