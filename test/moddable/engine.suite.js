// The shipped modules on the SDK's own XS: preloaded, stripped, and with the C kernels.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { bundle } from "../../tools/bundle.js";
import { findFiles, root } from "../../tools/files.js";
import { hoistStrings } from "../../devtools/xs/hoist-strings.js";
import { parts } from "../../tools/moddable/parts.js";
import { runTool } from "../../tools/moddable/sdk.js";
import { standIns } from "../xs/stand-ins/aliases.js";
import {
  buildProgram,
  library,
  LINUX_HOST,
  needsSdk,
  OUTPUT,
  runProgram,
  warningsIn,
  writeApp,
} from "./apps.js";

/** Its C is the XS test host's alone. On the SDK's XS, our UART driver is tested as firmware. */
const UART_MODEL = "serial-model.js";

/** The assertions compare by JSON, and XS cannot stringify an object that lies in ROM, such as an error. */
const stringifyCopy = (value) =>
  JSON.stringify(value, (_, item) => (item?.constructor === Object ? { ...item } : item));

/** Bundles test code as one module that imports the library, and the files that `imports` names, from outside. */
function moduleOf(files, imports = {}) {
  const outside = {
    name: "outside",
    setup(build) {
      build.onResolve({ filter: /./ }, ({ path, resolveDir }) => {
        const name = { "test/xs/host.js": "host", ...imports }[join(resolveDir, path).slice(root.length)];
        if (name) return { path: name, external: true };
        return /^[.#]/.test(path) ? undefined : { path, external: true };
      });
    },
  };
  return bundle(files, {
    kernels: "c",
    format: "esm",
    plugins: [outside],
    define: { "JSON.stringify": "stringifyCopy" },
    banner: { js: `const stringifyCopy = ${stringifyCopy};` },
  });
}

/** The files and modules that put the stand-ins in the place of the SDK's modules. */
function standInModules() {
  const files = {};
  const modules = {
    "~": ["time/*", "time/lin/*", "timer/*", "timer/lin/*"].map((path) => `$(MODDABLE)/modules/base/${path}`),
    "stand-ins/*": "./stand-ins/*",
  };
  for (const file of findFiles("test/xs/stand-ins", /\.js$/).filter((one) => !one.endsWith(UART_MODEL)))
    files[`stand-ins/${basename(file)}`] = hoistStrings(readFileSync(join(root, file), "utf8"));
  for (const [specifier, file] of Object.entries(standIns)) {
    files[`sdk/${basename(file)}`] = `export { default } from "stand-ins/${basename(file, ".js")}";`;
    modules[specifier] = `./sdk/${basename(file)}`;
  }
  return { files, modules };
}

const BOARD = { "test/xs/stand-ins/board.js": "stand-ins/board" };

describe("the portable and allocation tests on the SDK's XS", () => {
  const tests = [
    "test/xs/counter.xs.js",
    ...findFiles("test", /\.(alloc|portable)\.js$/),
    ...findFiles("test/targets/moddable", /\.esp32\.js$/),
  ].filter((file) => !readFileSync(join(root, file), "utf8").includes(UART_MODEL));
  let program;
  needsSdk();

  before(async () => {
    const { files, modules } = standInModules();
    for (const [index, file] of tests.entries())
      files[`tests/${index}.js`] = await moduleOf(["test/xs/prelude.js", file], BOARD);
    ({ program } = buildProgram(
      writeApp("tests", {
        ...files,
        "manifest.json": {
          include: [LINUX_HOST, library("all")],
          modules: { ...modules, "tests/*": "./tests/*", main: "./main.js" },
          creation: { chunk: { initial: 16 << 20, incremental: 1 << 20 }, heap: { incremental: 1 << 16 } },
        },
        "main.js": `import { argument, exit, print } from "host";
          import(\`tests/\${argument(0)}\`).then(() => globalThis.main()).catch((error) => {
            print(error.stack);
            exit(1);
          });`,
      }),
    ));
  });

  for (const [index, file] of tests.entries())
    it(file, () => assert.match(runProgram(program, [`${index}`]), /^[1-9]\d* passed, 0 failed$/m));
});

describe("an app of a user's", () => {
  needsSdk();

  const inAll = parts.filter((part) => part.name !== "interrupt-uart");
  const TYPESCRIPT = { tsconfig: { compilerOptions: { target: "es2022", lib: ["es2022"], strict: true } } };
  const typeScriptApp = (name, body) =>
    writeApp(name, {
      "manifest.json": {
        include: [LINUX_HOST, library("all")],
        modules: { main: "./main.ts", host: "./host.d.ts" },
        typescript: TYPESCRIPT,
      },
      "host.d.ts": "export function print(text: string): void; export function exit(status: number): void;",
      "main.ts": `${inAll.map((part) => `export * as ${part.name}Part from "${part.specifier}";`).join("\n")}
        import { exit, print } from "host";
        import { isError, RingBuffer } from "steadyio";
        const count = new RingBuffer(4).write(new Uint8Array(6));
        ${body}
        exit(isError(count) ? 1 : 0);`,
    });

  it("in JavaScript sees one set of errors across the parts, and builds with no warning", () => {
    const { program, printed } = buildProgram(
      writeApp("javascript", {
        "manifest.json": { include: [LINUX_HOST, library("all")], modules: { main: "./main.js" } },
        "main.js": `import { exit, print } from "host";
          import { NoAcknowledge, WouldBlock } from "steadyio";
          import { LineReader } from "steadyio/codec";
          import { Registers } from "steadyio/i2c";
          import { SimClock, SimI2cBus, SimUartPort } from "steadyio/sim";
          import { Uart } from "steadyio/uart";
          const clock = new SimClock();
          print(new LineReader(new Uart(new SimUartPort(clock)), { maxLength: 8 }).next() === WouldBlock);
          print(new Registers(new SimI2cBus(clock).device(0x48)).readUint8(0) === NoAcknowledge);
          exit(0);`,
      }),
    );
    assert.deepEqual(warningsIn(printed), []);
    assert.equal(runProgram(program), "true\ntrue\n");
    assert.match(readFileSync(join(OUTPUT, "tmp/lin/release/javascript/mc.xs.c"), "utf8"), /fxDeadStrip/);
  });

  it("in TypeScript gets the types of every part", () => {
    const { program } = buildProgram(
      typeScriptApp("typescript", "if (!isError(count)) print(`${count + 1}`);"),
    );
    assert.equal(runProgram(program), "5\n");
  });

  it("in TypeScript does not build if it uses an unchecked result", () => {
    assert.throws(() => buildProgram(typeScriptApp("unchecked", "print(`${count + 1}`);")), /TS2365/);
  });

  it("as a mod builds with mcrun, and runs on a host that has nothing of the library", () => {
    const mod = writeApp("mod", {
      "manifest.json": {
        include: ["$(MODDABLE)/examples/manifest_mod.json", library("mod")],
        modules: { mod: "./mod.js" },
      },
      "mod.js": `import { exit, measure, print } from "host";
        import { RingBuffer, writeText } from "steadyio";
        import { NmeaReader } from "steadyio/codec";
        import { ModdableClock } from "steadyio/moddable";
        const ring = new RingBuffer(64);
        const nmea = new NmeaReader(ring);
        const clock = new ModdableClock();
        let quality;
        const allocated = measure(() => {
          writeText(ring, "$GPGGA,,,,,,2*64\\r\\n");
          nmea.next();
          quality = nmea.integer(6);
          clock.now();
        });
        print(JSON.stringify({ quality, allocated }));
        exit(0);`,
    });
    assert.deepEqual(
      warningsIn(runTool("mcrun", ["-m", "-p", "lin", "-t", "build", "-o", OUTPUT], { cwd: mod })),
      [],
    );
    const { program } = buildProgram(
      writeApp("mod-host", {
        "manifest.json": {
          include: LINUX_HOST,
          modules: {
            "*": ["time/*", "time/lin/*", "timer/*", "timer/lin/*"].map((path) => `$(MODULES)/base/${path}`),
          },
          strip: [],
          creation: { heap: { initial: 11264 } },
        },
      }),
    );
    const output = runProgram(program, [], { STEADYIO_MOD: join(OUTPUT, "bin/lin/mc/release/mod/mc.xsa") });
    assert.deepEqual(JSON.parse(output), { quality: 2, allocated: { slots: 0, chunkBytes: 0 } });
  });
});
