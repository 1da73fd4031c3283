import { figure, type Row } from "./summary.js";

const WIDTH = 640;
const LEFT = 190;
const RIGHT = 50;
const TOP = 50;
const ROW = 26;
const TICKS = [0.03, 0.06, 0.125, 0.25, 0.5, 1, 2, 4, 8, 16, 32, 64];

/** The jobs that most apps do, and each engine's worst. */
function headlines(all: readonly Row[]): Row[] {
  const isWorst = (row: Row): boolean =>
    !all.some(({ engine, ratio }) => engine === row.engine && ratio.median < row.ratio.median);
  return all.filter(
    (row) => /^(lines|nmea|gga|gps-fix|echo|compose|ubx|registers)$/.test(row.name) || isWorst(row),
  );
}

/** The headline ratios as bars from 1, on a logarithmic axis, with a mark at each goal. */
export function drawChart(all: readonly Row[]): string {
  const rows = headlines(all);
  const [least, most] = [TICKS[0], TICKS[TICKS.length - 1]];
  const xOf = (ratio: number): number =>
    Math.round(
      LEFT +
        ((WIDTH - LEFT - RIGHT) * Math.log(Math.min(Math.max(ratio, least), most) / least)) /
          Math.log(most / least),
    );
  const bottom = TOP + ROW * rows.length;
  const grid = TICKS.map(
    (tick) =>
      `<path d="M${xOf(tick)} ${TOP}V${bottom}" stroke="${tick === 1 ? "#444" : "#ddd"}"/>` +
      `<text x="${xOf(tick)}" y="${bottom + 16}" text-anchor="middle" fill="#555">${tick}×</text>`,
  );
  const bars = rows.map(({ engine, name, ratio, goal }, index) => {
    const y = TOP + ROW * index;
    const [one, end] = [xOf(1), xOf(ratio.median)];
    return (
      `<text x="${LEFT - 10}" y="${y + 17}" text-anchor="end">${engine} ${name}</text>` +
      `<rect x="${Math.min(one, end)}" y="${y + 5}" width="${Math.abs(end - one)}" height="16" fill="${ratio.median >= 1 ? "#2a78b8" : "#d9822b"}"/>` +
      `<path d="M${xOf(goal)} ${y + 2}v22" stroke="#111" stroke-width="2"/>` +
      `<text x="${Math.max(one, end, xOf(goal)) + 6}" y="${y + 17}">${figure(ratio.median)}×</text>`
    );
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 28}" width="${WIDTH}" font-family="sans-serif" font-size="13">`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    `<text x="10" y="20" font-weight="bold">Speed against the usual code for each engine</text>`,
    `<text x="10" y="38" fill="#555">Its time over steadyio's, on emulated chips and Linux builds. Black marks are the goals.</text>`,
    ...grid,
    ...bars,
    "</svg>\n",
  ].join("\n");
}
