/** The first difference between a replay and its trace. */
export class TraceMismatch extends Error {
  override readonly name: string = "TraceMismatch";
  /** The index of the event that was due. It equals the number of events if the trace had ended. */
  readonly index: number;

  constructor(index: number, message: string) {
    super(message);
    this.index = index;
  }
}
