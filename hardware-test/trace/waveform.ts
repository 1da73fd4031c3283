/** VCD names a wire by a short code, made of the 94 printable characters. */
function codeOf(index: number): string {
  return (index >= 94 ? codeOf(Math.floor(index / 94) - 1) : "") + String.fromCharCode(33 + (index % 94));
}

/** Drives one wire, from the present time on. */
export type Wire = (level: number) => void;

/** Digital wires over time, written out as a value change dump (IEEE 1364). */
export class Waveform {
  /** The present, in microseconds. It only moves forward. */
  time: number = 0;
  private readonly wires = new Map<string, Wire>();
  private readonly declarations: string[] = [];
  private readonly initial: string[] = [];
  private readonly changes: string[] = [];
  private stamped: number = 0;

  /** Gives the wire of that name, and adds it on first use. `idle` is its level at time 0. */
  wire(name: string, idle: number): Wire {
    const known = this.wires.get(name);
    if (known) return known;
    const code = codeOf(this.wires.size);
    this.declarations.push(`$var wire 1 ${code} ${name} $end`);
    this.initial.push(`${idle}${code}`);
    let present = idle;
    const wire: Wire = (level) => {
      if (level === present) return;
      present = level;
      const time = Math.round(this.time);
      if (time > this.stamped) this.changes.push(`#${time}`);
      this.stamped = time;
      this.changes.push(`${level}${code}`);
    };
    this.wires.set(name, wire);
    return wire;
  }

  toString(): string {
    const head = ["$version steadyio $end", "$timescale 1 us $end", "$scope module trace $end"];
    const middle = ["$upscope $end", "$enddefinitions $end", "#0"];
    // A reader shows the last change only if some time follows it.
    const end = `#${Math.round(this.time) + 10}\n`;
    return [head, this.declarations, middle, this.initial, this.changes, end].flat().join("\n");
  }
}
