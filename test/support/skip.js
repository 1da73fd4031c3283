/** Skips the running mocha test or suite, and says why. In CI, a tool that npm or Debian supplies must be there. */
export function skipBecause(context, reason, { installable = false } = {}) {
  if (installable && process.env.CI) throw new Error(`CI must not skip this: ${reason}`);
  console.log(`      skipped: ${reason}`);
  context.skip();
}

/** The folder of real captures. Without it the running test is skipped. */
export function corpusOrSkip(context) {
  return process.env.STEADYIO_CORPUS || skipBecause(context, "STEADYIO_CORPUS is not set");
}
