// What each part costs on XS. With the SDK it measures dist/moddable, so build first.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bundle } from "../bundle.js";
import { findFiles, root } from "../files.js";
import { xsCommand } from "../xs/script.js";
import { parts } from "./parts.js";
import { compileFor32Bits, link, runTool, sdkUnavailable } from "./sdk.js";

/** The cost of the core, or what another part adds to the core. The objects that an app makes come on top. */
export interface ModdableSize {
  readonly part: string;
  readonly codeBytes: number;
  readonly ramBytes: number;
  /** How the two were measured. It is the same for every part. */
  readonly method: string;
}

type Cost = Pick<ModdableSize, "codeBytes" | "ramBytes">;
/** Measures an app that has the named parts. */
type Meter = (names: readonly string[], folder: string) => Promise<Cost>;

const SDK_METHOD =
  "SDK: ROM of the preloaded image and the C, compiled for 32-bit x86; RAM before any object is made";
const HOST_METHOD =
  "XS test host: bytecode, names and strings, without the C; RAM if not preloaded, as in a mod";
/** On a 32-bit board. */
const SLOT_BYTES = 16;
const POINTER_BYTES = 4;

const meterWithSdk: Meter = async (names, folder) => {
  // The linker keeps the names of an earlier build in the same folder.
  const app = mkdtempSync(join(folder, "app-"));
  const lists = names.map((name) => join(root, "manifests", `${name}.json`));
  const manifest = { include: ["$(MODDABLE)/examples/manifest_base.json", ...lists] };
  writeFileSync(join(app, "manifest.json"), JSON.stringify(manifest));
  const built = link(join(app, "manifest.json"), "esp32/nodemcu", folder).folder;
  const image = join(built, "mc.xs.c");
  const kernels = names.length ? findFiles("kernels/native", /\.c$/) : [];
  // A machine keeps a pointer for each preloaded object or variable that can still change.
  const aliases = Number(/^#define mxAliasCount (\d+)/m.exec(readFileSync(image, "utf8"))?.[1]);
  const cost = { codeBytes: 0, ramBytes: aliases * POINTER_BYTES };
  for (const file of [image, ...kernels.map((kernel) => join(root, kernel))]) {
    const { romBytes, ramBytes } = compileFor32Bits(file, built);
    cost.codeBytes += romBytes;
    cost.ramBytes += ramBytes;
  }
  return cost;
};

const meterWithHost: Meter = async (names, folder) => {
  const contents = parts
    .filter((part) => names.includes(part.name))
    .map((part) => `export * as ${part.name} from "${part.specifier}";`)
    .join("\n");
  const code = await bundle([], {
    kernels: "c",
    stdin: { contents, resolveDir: root },
    globalName: "parts",
    external: ["time", "timer"],
    // The SDK's modules are not ours to count.
    banner: { js: "var require = () => ({});" },
  });
  const file = join(folder, "parts.js");
  writeFileSync(file, code);
  const { command, args } = await xsCommand(["test/xs/moddable-size.js"]);
  const { slots, chunkBytes } = JSON.parse(runTool(command, [...args, file]));
  return { codeBytes: chunkBytes, ramBytes: slots * SLOT_BYTES };
};

/** Measures every part: with the SDK if MODDABLE names one, and otherwise on the XS test host. */
export async function moddableSizes(): Promise<ModdableSize[]> {
  const [meter, method] = sdkUnavailable() ? [meterWithHost, HOST_METHOD] : [meterWithSdk, SDK_METHOD];
  const folder = mkdtempSync(join(tmpdir(), "steadyio-size-"));
  try {
    const nothing = await meter([], folder);
    const core = await meter(["core"], folder);
    const sizes: ModdableSize[] = [];
    for (const { name } of parts) {
      const [cost, base] = name === "core" ? [core, nothing] : [await meter(["core", name], folder), core];
      sizes.push({
        part: name,
        codeBytes: cost.codeBytes - base.codeBytes,
        ramBytes: cost.ramBytes - base.ramBytes,
        method,
      });
    }
    return sizes;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
