// A usage is a line such as `steadyio flash read <file> [-f, --force]`: a name, then what it needs and [what it allows].
const PART = /\[[^\]]*\]|(?:-\w, )?--[\w-]+(?: <[^>]*>)?|<[^>]*>/g;

function usagesIn(report: string): Map<string, string[]> {
  const lines = report.split("\n").filter(Boolean);
  return new Map(lines.map((line) => [line.replace(PART, "").trim(), [...(line.match(PART) ?? [])]]));
}

/** A flag as a command line sees it, whatever its value is called. An operand is known by its place alone. */
function shapesOf(
  parts: readonly string[],
  isCommand: boolean,
): { shape: string; needed: boolean; part: string }[] {
  let place = 0;
  return parts.map((part) => {
    const bare = part.replace(/^\[|\]$/g, "");
    const shape = !isCommand
      ? bare
      : bare.startsWith("-")
        ? bare.replace(/<.*>/, "<>")
        : `operand ${place++}`;
    return { shape, needed: bare === part, part };
  });
}

/** What `accepted` lets a user write, and `current` does not. */
export function brokenUsages(accepted: string, current: string): string[] {
  const now = usagesIn(current);
  return [...usagesIn(accepted)].flatMap(([name, parts]) => {
    const kept = now.get(name);
    if (!kept) return `${name} is gone`;
    const [before, after] = [parts, kept].map((list) => shapesOf(list, name.startsWith("steadyio")));
    // A flag may gain a short form.
    const same = (old: string, shape: string): boolean => shape === old || shape.endsWith(`, ${old}`);
    return [
      ...before
        .filter((old) => !after.some(({ shape }) => same(old.shape, shape)))
        .map(({ part }) => `${name} has lost ${part}`),
      ...after
        .filter(({ needed, shape }) => needed && !before.some((old) => old.needed && same(old.shape, shape)))
        .map(({ part }) => `${name} now needs ${part}`),
    ];
  });
}
