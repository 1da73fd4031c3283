import { buildHost, hostUnavailable } from "../../tools/xs/build-host.js";
import { skipBecause } from "./skip.js";

/** Builds the XS test host before the enclosing mocha suite, or skips the suite. */
export function needsXsHost(options) {
  before(async function () {
    this.timeout(600000);
    const reason = hostUnavailable();
    if (reason) skipBecause(this, reason, { installable: true });
    await buildHost(options);
  });
}
