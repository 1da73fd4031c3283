/** A failure with several causes, such as the places in an app that must change. Each is printed on a line of its own. */
export class Failures extends Error {
  readonly lines: readonly string[];

  constructor(lines: readonly string[]) {
    const distinct = [...new Set(lines)];
    super(distinct.join("; "));
    this.lines = distinct;
  }
}
