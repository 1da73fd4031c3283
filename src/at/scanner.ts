import { IN_LINE } from "../../kernels/portable/protocol-codes.js";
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
  /** The rules of `results`, `first` and `second`. */
  readonly rules: (readonly Rule[])[];
  private readonly unsolicited: Rules;
  private readonly none: Rules;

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
    this.rules = [results.rules, results.rules, results.rules];
    this.unsolicited = unsolicited;
    this.none = new Rules().seal();
    this.markStops(unsolicited);
    this.forget();
  }

  /** Tries a command's patterns before the unsolicited ones. */
  expect(own: Rules): void {
    this.first = own.list;
    this.rules[1] = own.rules;
    this.second = this.unsolicited.list;
    this.rules[2] = this.unsolicited.rules;
    if (own.stops.length) this.markStops(own);
  }

  /** Tries them after those, for a command that has failed while its reply may yet come. */
  demote(own: Rules): void {
    this.first = this.unsolicited.list;
    this.rules[1] = this.unsolicited.rules;
    this.second = own.list;
    this.rules[2] = own.rules;
  }

  forget(): void {
    this.first = this.none.list;
    this.second = this.unsolicited.list;
    this.rules[2] = this.unsolicited.rules;
  }

  private markStops(rules: Rules): void {
    for (let i = 0; i < rules.stops.length; i++) this.stops[rules.stops[i]] = 1;
  }
}
