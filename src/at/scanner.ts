import { IN_LINE, LIST_SIZE } from "../../kernels/portable/protocol-codes.js";
import type { ModemState } from "../../kernels/portable/scan-modem.js";
import { CmeError, CmsError, CommandFailed } from "./errors.js";
import { Line } from "./line.js";
import { FAILURE, OK, type Rule, Rules } from "./rules.js";

/** The state of the kernel that reads a modem, and the rules behind its three lists of patterns. */
export class Scanner extends Line implements ModemState {
  filled: number = 0;
  phase: number = IN_LINE;
  remaining: number = -1;
  skipping: boolean = false;
  previous: number = 0;
  echoLength: number = 0;
  readonly stops: Uint8Array = new Uint8Array(128);
  readonly endByte: number;
  readonly results: Uint8Array;
  first: Uint8Array;
  second: Uint8Array;
  echo: Uint8Array;
  readonly resultRules: readonly Rule[];
  firstRules: readonly Rule[];
  secondRules: readonly Rule[];
  /** An empty list. */
  private readonly none: Uint8Array;
  private readonly unsolicited: Rules;

  constructor(maxLength: number, escapes: number, endByte: number, unsolicited: Rules) {
    super(maxLength, escapes);
    const results = new Rules()
      .add("OK", OK)
      .add(["ERROR", "FAIL", "ABORTED", "COMMAND NOT SUPPORT"], FAILURE, {}, CommandFailed)
      .add(["+CME ERROR:", "MODEM ERROR:"], FAILURE, {}, CmeError)
      .add("+CMS ERROR:", FAILURE, {}, CmsError)
      .seal();
    this.endByte = endByte;
    this.results = this.first = this.second = this.echo = results.list;
    this.resultRules = this.firstRules = this.secondRules = results.rules;
    this.none = new Rules().seal().list;
    this.unsolicited = unsolicited;
    this.markStops(unsolicited);
    this.forget();
  }

  ruleOf(code: number): Rule {
    return (code < LIST_SIZE ? this.resultRules : code < 2 * LIST_SIZE ? this.firstRules : this.secondRules)[
      code % LIST_SIZE
    ];
  }

  /** Tries a command's patterns before the unsolicited ones. */
  expect(own: Rules): void {
    this.first = own.list;
    this.firstRules = own.rules;
    this.markStops(own);
  }

  /** Tries them after those, for a command that has failed while its reply may yet come. `forget` undoes both. */
  demote(own: Rules): void {
    this.expect(this.unsolicited);
    this.second = own.list;
    this.secondRules = own.rules;
  }

  forget(): void {
    this.first = this.none;
    this.second = this.unsolicited.list;
    this.secondRules = this.unsolicited.rules;
  }

  private markStops(rules: Rules): void {
    for (let i = 0; i < rules.stops.length; i++) this.stops[rules.stops[i]] = 1;
  }
}
