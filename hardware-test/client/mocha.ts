import { Board } from "./board.js";
import { type ConnectOptions, openBackend } from "./connect.js";

const MOCHA_DEFAULT_MS = 2000;
const TEST_TIMEOUT_MS = 30000;

/** The parts of mocha that are used, so that the package needs neither mocha nor its types. */
interface Timed {
  timeout(ms?: number): unknown;
}
type Hook = (title: string, body: (this: Timed & { test: { parent: Suite } }) => Promise<void>) => void;
interface Suite extends Timed {
  readonly tests: Timed[];
  readonly suites: Suite[];
}

/** Mocha's default would cut a test off before the client could say what is wrong. */
function allowMoreTime(suite: Suite): void {
  for (const test of suite.tests) if (test.timeout() === MOCHA_DEFAULT_MS) test.timeout(TEST_TIMEOUT_MS);
  suite.suites.forEach(allowMoreTime);
}

/**
 * Adds mocha hooks that connect before the enclosing `describe` and close after it, and returns the board for its
 * tests to use. Tests that have mocha's default timeout of 2 s get 30 s.
 */
export function useBoard(options: ConnectOptions = {}): Board {
  const { before, after } = globalThis as { before?: Hook; after?: Hook };
  if (!before || !after) throw new Error("useBoard needs mocha's before and after: elsewhere, use connect()");
  const board = new Board();
  before("connect to the board", async function () {
    // Connecting and closing have deadlines of their own.
    this.timeout(0);
    allowMoreTime(this.test.parent);
    board.attach(await openBackend(options));
  });
  after("close the board", async function () {
    this.timeout(0);
    await board.close();
  });
  return board;
}
