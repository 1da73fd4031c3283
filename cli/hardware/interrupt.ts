import { constants } from "node:os";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

class Interrupted extends Error {}

/**
 * Runs work that must not be cut short just anywhere. After Ctrl-C, its next call of `checkpoint` ends it, and what
 * that call was given is printed. A further Ctrl-C changes nothing, since npx passes each one on a second time.
 */
export async function interruptible(
  work: (checkpoint: (progress: string) => void) => Promise<void>,
): Promise<void> {
  let received: NodeJS.Signals | undefined;
  const note = (signal: NodeJS.Signals): void => void (received ??= signal);
  for (const signal of SIGNALS) process.on(signal, note);
  try {
    await work((progress) => {
      if (received) throw new Interrupted(progress);
    });
  } catch (error) {
    if (!(error instanceof Interrupted && received)) throw error;
    console.error(`Interrupted: ${error.message}.`);
    process.exitCode = 128 + constants.signals[received];
  } finally {
    for (const signal of SIGNALS) process.off(signal, note);
  }
}
