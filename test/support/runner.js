// `describe` and `it` for engines without mocha. Tests are synchronous, or return a promise.
const tests = [];
let prefix = "";

globalThis.describe = (name, body) => {
  const outer = prefix;
  prefix += name + ": ";
  body();
  prefix = outer;
};

globalThis.it = (name, body) => {
  tests.push({ name: prefix + name, body });
};

/** Runs the declared tests in order, prints each failure, and calls `done(passed, failed)`. */
export function runTests(print, done) {
  let next = 0;
  let failed = 0;

  function fail(test, error) {
    failed++;
    print("FAIL " + test.name + "\n  " + error + (error && error.stack ? "\n" + error.stack : ""));
  }

  function resumeAfter(test, promise) {
    promise.then(resume, (error) => {
      fail(test, error);
      resume();
    });
  }

  function resume() {
    while (next < tests.length) {
      const test = tests[next++];
      try {
        const result = test.body();
        if (result instanceof Promise) return resumeAfter(test, result);
      } catch (error) {
        fail(test, error);
      }
    }
    return done(tests.length - failed, failed);
  }

  resume();
}
