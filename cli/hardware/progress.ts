import { Presets, SingleBar } from "cli-progress";
import type { RemoteFlashOptions } from "../../hardware-test/index.js";

/** Runs a flash operation under a progress bar, which shows only if standard error is a terminal. `afterStep` may throw to end it. */
export async function withProgress<T>(
  label: string,
  total: number,
  action: (options: RemoteFlashOptions) => Promise<T>,
  afterStep?: (done: number) => void,
): Promise<T> {
  const format = `${label.padEnd(7)} {bar} {percentage}% of {total} bytes, {eta_formatted} left`;
  // With line wrap left alone, Ctrl-C cannot leave the terminal changed.
  const bar = new SingleBar({ format, barsize: 30, linewrap: true }, Presets.shades_classic);
  bar.start(total, 0);
  try {
    return await action({
      onProgress(done) {
        bar.update(done);
        afterStep?.(done);
      },
    });
  } finally {
    bar.stop();
  }
}
