import { checkInteger, MAX_SIZE } from "../../src/io/check.js";
import type { Board } from "../client/board.js";
import { HilError } from "../client/error.js";
import { quoted } from "../client/text.js";
import { BUS_CHECKS } from "./bus-checks.js";
import { type Check, type SelfTestOptions, type SelfTestResult, Skip } from "./check.js";
import { FLASH_CHECKS } from "./flash-checks.js";

const CHECKS = [...BUS_CHECKS, ...FLASH_CHECKS];
const GROUPS = [...new Set(CHECKS.map((check) => check.group))];

/** After these the board is gone, and its wiring is not the cause. */
function isLinkFailure(error: unknown): boolean {
  return error instanceof HilError && (error.outcome === "unknown" || error.kind === "NotConnected");
}

async function checkOptions(
  board: Board,
  { skip = [], flashName, flashRange }: SelfTestOptions,
): Promise<void> {
  const unknown = skip.find((group) => !GROUPS.includes(group));
  if (unknown !== undefined)
    throw new Error(`cannot skip ${quoted(unknown)}: the parts are ${GROUPS.join(", ")}`);
  if (flashName === undefined && !flashRange) return;
  const flash = board.flash(flashName);
  if (!flashRange) return;
  checkInteger("the flash range's length", flashRange.length, 1, MAX_SIZE);
  // A flash that did not open is a finding for the table, not a mistake in the options.
  if (flash.info.size) await flash.check("erase", flashRange.address, flashRange.length);
}

/**
 * Checks the drivers on a board that is wired as docs/hil.md shows, and gives one result for each check. Options
 * that the board cannot honour reject before anything is done. Once the link fails, the rest is skipped.
 */
export async function selfTest(board: Board, options: SelfTestOptions = {}): Promise<SelfTestResult[]> {
  await checkOptions(board, options);
  let linkFailed = false;

  async function verdictOf(check: Check): Promise<Pick<SelfTestResult, "status" | "detail">> {
    if (options.skip?.includes(check.group)) return { status: "skip", detail: "as asked" };
    if (linkFailed) return { status: "skip", detail: "the link has failed" };
    try {
      return { status: "pass", detail: await check.run(board, options) };
    } catch (error) {
      const { message } = error as Error;
      if (error instanceof Skip) return { status: "skip", detail: message };
      linkFailed = isLinkFailure(error);
      return { status: "fail", detail: check.hint && !linkFailed ? `${message}: ${check.hint}` : message };
    }
  }

  const results: SelfTestResult[] = [];
  for (const check of CHECKS) {
    const result = { group: check.group, name: check.name, ...(await verdictOf(check)) };
    results.push(result);
    options.onResult?.(result);
  }
  return results;
}
