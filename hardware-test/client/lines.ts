/** What to wait for: text that a line contains, or a pattern that it matches. */
export type LinePattern = string | RegExp;

export function checkLine(line: string): void {
  if (typeof line !== "string" || /[\r\n]/.test(line))
    throw new Error("a line must be text with no line break");
}

export function checkPattern(pattern: LinePattern): void {
  if (typeof pattern !== "string" && !(pattern instanceof RegExp))
    throw new Error("expect needs text or a RegExp");
}

/** Whether a line is the echo of `sent`, alone or after a prompt. */
function isEcho(line: string, sent: string): boolean {
  return line === sent || line.replace(/^.*?[>#$%] ?/, "") === sent;
}

/** Looks for the first whole line that fits. Gives the line, and how many bytes it and those before it take. */
export function findLine(
  bytes: Buffer,
  pattern: LinePattern,
  echo?: string,
): { line: string; end: number } | undefined {
  // A character for each byte, so that an index counts bytes.
  for (const { 0: whole, 1: content, index } of bytes
    .toString("latin1")
    .matchAll(/([^\r\n]*)(?:\r\n?|\n)/gy)) {
    const line = Buffer.from(content, "latin1").toString("utf8");
    if (!line) continue;
    if (echo && isEcho(line, echo)) echo = undefined;
    else if (typeof pattern === "string" ? line.includes(pattern) : line.search(pattern) >= 0)
      return { line, end: index + whole.length };
  }
  return undefined;
}
