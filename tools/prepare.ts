// npm runs this before it packs, and after it installs a checkout, as it does for a git URL.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { root } from "./files.js";

const command = process.env.npm_command;
const packing = command === "pack" || command === "publish";
// `npm start` and `npm test` run from source, so `npm ci` in a checkout need not wait for a build.
if (packing || (command !== "ci" && !existsSync(join(root, "dist"))))
  execSync("npm run --silent build", { cwd: root, stdio: ["ignore", 2, 2] });
