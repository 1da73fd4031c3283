// Each of these fails, or gives a wrong result, if Espruino runs it as it is written.
import { deepEqual, equal } from "../support/assert.js";

describe("lowered code", () => {
  it("has default, rest and spread arguments, and destructuring", () => {
    const list = (first, second = first + 1, ...rest) => [first, second, ...rest];
    const [a, { b = 5, ...others }] = [list(1), { c: list(...[1, 2], 3, 4) }];
    deepEqual([a, b, { ...others, ["d" + b]: 0 }], [[1, 2], 5, { c: [1, 2, 3, 4], d5: 0 }]);
    equal(String.fromCharCode(...new Uint8Array([72, 105])), "Hi");
  });

  it("has ?., ??=, ** and for-of", () => {
    const empty = {};
    empty.value ??= empty.missing?.value ?? 2 ** 3;
    for (const step of [1, 2]) empty.value += step;
    equal(`${empty.value}}`, "11}");
  });

  it("gives each instance its own fields, also with no constructor", () => {
    class Base {
      constructor(name) {
        this.name = name;
      }
    }
    class Bag extends Base {
      items = [];
    }
    new Bag("one").items.push(1);
    deepEqual(new Bag("two"), { name: "two", items: [] });
  });

  it("gives each turn of a loop its own let", () => {
    const getters = [];
    for (let i = 0; i < 3; i++) getters.push(() => i);
    equal(getters.map((get) => get()).join(), "0,1,2");
  });

  it("resolves super three classes deep, and a class's own name in its methods", () => {
    class A {
      path(...parts) {
        return "a" + parts.join("");
      }
    }
    class B extends A {
      path(...parts) {
        return super.path(...parts) + "b";
      }
    }
    const Named = class C extends B {
      path() {
        return super.path(1, 2) + (this instanceof C ? "c" : "");
      }
    };
    equal(new Named().path(), "a12bc");
  });

  it("hoists functions and variables", () => {
    function outer() {
      const early = twice(2);
      if (early < 0) var unset = 1;
      return [early, unset];
      function twice(value) {
        return 2 * value;
      }
    }
    deepEqual(outer(), [4, undefined]);
  });

  it("keeps this in an arrow that holds another", () => {
    const holder = {
      values: [1],
      doubler() {
        return () => this.values.map((value) => 2 * value);
      },
    };
    deepEqual(holder.doubler()(), [2]);
  });

  it("returns from a loop that ends its function", () => {
    let turns = 0;
    const functions = [
      () => {
        for (;;) if (++turns === 3) return;
      },
    ];
    functions.forEach((run) => run());
    equal(turns, 3);
  });

  it("runs an if as the body of a do loop", () => {
    let count = 0;
    do if (count < 9) count += 2;
    while (count < 3);
    equal(count, 4);
  });

  it("reads fractions exactly, and finds methods on built-in prototypes", () => {
    const sixteenths = Number("345");
    equal(21.5625, sixteenths / 16);
    equal(0.001, 345 / (sixteenths * 1000));
    equal(String.prototype.charCodeAt.call("AB", 1), 66);
  });

  it("loops over a new typed array, with a variable for each turn", () => {
    const readers = [];
    for (const byte of new Uint8Array([5, 6, 7, 8])) {
      if (byte === 6) continue;
      if (byte === 8) break;
      readers.push(() => byte);
    }
    for (const byte of new Uint8Array(0)) readers.push(() => byte);
    equal(readers.map((read) => read()).join(), "5,7");
  });

  it("declares a variable that stands behind a return", () => {
    const kept = "outer";
    function make() {
      return () => (kept = "inner");
      var kept; // eslint-disable-line no-unused-vars
    }
    make()();
    equal(kept + global.kept, "outerundefined");
  });
});
