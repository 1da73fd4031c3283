/** What Espruino's regular expressions cannot do in this pattern, with what to write instead. */
export function patternProblem(pattern: string, flags: string): string | undefined {
  const bare = pattern.replace(/\\./g, "x").replace(/\[[^\]]*\]/g, "x");
  if (/[?{]|\([^)]*\||\)[*+]/.test(bare))
    return "a pattern with ?, {n}, a repeated group or | inside a group (spell out the choices, with | between them)";
  if ((pattern.match(/\\./g) ?? []).some((escape) => /[bB1-9ckpPu]/.test(escape[1])))
    return "a pattern with \\b, \\u, \\p or a back-reference (use \\x and classes)";
  return /[^gi]/.test(flags)
    ? "a pattern with a flag other than g and i (split the text into lines first)"
    : undefined;
}
