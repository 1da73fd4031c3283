// Reads [entry file, name] pairs as JSON, runs every allocation case, and prints the names that no traffic called.
import { readFileSync } from "node:fs";
import { Session } from "node:inspector";
import { join } from "node:path";
import { findFiles, root } from "../../tools/files.js";
import { runTests } from "../support/runner.js";

const session = new Session();
session.connect();

/** A session with its own thread answers before `post` returns. */
function ask(method, parameters) {
  let answer;
  session.post(method, parameters, (error, result) => (answer = error ?? result));
  if (answer instanceof Error) throw answer;
  return answer;
}

/** Functions are known by their script and their text. */
const called = new Set();
const sources = new Map();

globalThis.testHost = {
  engine: "node",
  assertNoAllocation(traffic) {
    ask("Profiler.takePreciseCoverage");
    traffic();
    for (const { scriptId, url, functions } of ask("Profiler.takePreciseCoverage").result) {
      if (!/\/(src|kernels)\//.test(url)) continue;
      if (!sources.has(scriptId))
        sources.set(scriptId, ask("Debugger.getScriptSource", { scriptId }).scriptSource);
      for (const [{ count, startOffset, endOffset }] of functions.map(({ ranges }) => ranges))
        if (count) called.add(scriptId + sources.get(scriptId).slice(startOffset, endOffset));
    }
  },
};

function functionOf(module, name) {
  const [owner, member] = name.split(".");
  if (!member) return module[owner];
  for (let prototype = module[owner].prototype; ; prototype = Object.getPrototypeOf(prototype)) {
    const descriptor = Object.getOwnPropertyDescriptor(prototype, member);
    if (descriptor) return descriptor.get ?? descriptor.value;
  }
}

function wasCalled(subject) {
  globalThis.subject = subject;
  const { objectId } = ask("Runtime.evaluate", { expression: "subject" }).result;
  const { internalProperties } = ask("Runtime.getProperties", { objectId });
  return called.has(
    internalProperties.find(({ name }) => name === "[[FunctionLocation]]").value.value.scriptId + subject,
  );
}

ask("Debugger.enable");
ask("Profiler.enable");
ask("Profiler.startPreciseCoverage", { callCount: true });
for (const file of findFiles("test", /\.alloc\.js$/)) await import(join(root, file));
runTests(console.error, (_passed, failed) => (process.exitCode = failed ? 1 : 0));

const uncalled = [];
for (const [file, name] of JSON.parse(readFileSync(0, "utf8")))
  if (!wasCalled(functionOf(await import(join(root, file)), name))) uncalled.push(name);
console.log(JSON.stringify(uncalled));
