/**
 * An ESLint plugin, whose rule `no-allocation` finds what allocates on XS outside start-up code.
 * @packageDocumentation
 */
import { ownPackage } from "../own-package.js";
import { noAllocation } from "./no-allocation.js";

/** The plugin. Its types are loose, so that they compile without ESLint installed. */
export interface SteadyioPlugin {
  readonly meta: { readonly name: string; readonly version: string };
  readonly rules: { readonly "no-allocation": object };
  /** `recommended` turns the rule on. `preloaded` also has it report string literals. */
  readonly configs: { readonly recommended: object; readonly preloaded: object };
}

const configs = { recommended: {}, preloaded: {} };
const plugin: SteadyioPlugin = {
  meta: { name: "steadyio", version: ownPackage().version },
  rules: { "no-allocation": noAllocation },
  configs,
};
for (const name of ["recommended", "preloaded"] as const)
  configs[name] = {
    name: `steadyio/${name}`,
    plugins: { steadyio: plugin },
    rules: { "steadyio/no-allocation": ["error", { preloaded: name === "preloaded" }] },
  };

export default plugin;
