import { PROBLEMS } from "../../core/equations/registry";
import { csvLines } from "../../core/io/csv";
import type { View } from "../../core/io/view";
import type { Point } from "../../core/scene/figures";
import { controlsOf } from "../../core/scene/options";
import { isShare } from "../../core/study/summary-wording";
import { fittedSlope, resultColumns, resultValue, settingValue } from "../../core/study/sweep";
import type { SweepRow, SweepRun } from "../../store/studies/sweeping";
import { type Chart, LINES, MARKERS, type Series } from "../../view/chart";
import { typeset } from "../../view/numbers";
import { INK, SERIES } from "../../view/palettes";
import { quantityAt, RESULTS, sweptLabel } from "./sweep-fields";

type Plotted = Pick<View["sweep"], "x" | "y" | "logarithmicX" | "marks">;

interface SweepCurve {
  label: string;
  points: { row: SweepRow; at: Point }[];
  /** Results for a word such as "auto", which has no place on the horizontal axis. */
  levels: { word: string; at: number }[];
}

const PROBLEM_CONTROLS = Object.values(PROBLEMS).flatMap(({ options }) => controlsOf(options));

export function fieldLabel(field: string): string {
  if (field === "coarse") return "coarse cells across";
  const option = PROBLEM_CONTROLS.find(([key, control]) => field === `problem.${key}` && "range" in control);
  return option?.[1].label ?? field.replace(/^(method|parameters)\./, "");
}

export const valueText = (value: unknown, digits?: number): string =>
  typeof value === "string" ? value : typeset(Number(value), digits);

/** A curve per method, and per value of a second field that is crossed with the first. */
export function curvesOf({ base, rows, paired }: SweepRun, { x, y, logarithmicX }: Plotted): SweepCurve[] {
  const curves = new Map<string, SweepCurve>();
  for (const row of rows) {
    const [[, type], first, second] = row.settings;
    const label = [
      sweptLabel(base, type),
      ...(second && !paired ? [`${fieldLabel(second[0])} ${valueText(second[1])}`] : []),
    ].join(", ");
    const curve = curves.get(label) ?? { label, points: [], levels: [] };
    curves.set(label, curve);
    const at = [x ? resultValue(row.result, x) : first?.[1], resultValue(row.result, y)].map(Number) as Point;
    if (at[1] > 0 && (logarithmicX ? at[0] > 0 : Number.isFinite(at[0]))) curve.points.push({ row, at });
    else if (at[1] > 0 && !x && typeof first?.[1] === "string") curve.levels.push({ word: first[1], at: at[1] });
  }
  return [...curves.values()];
}

/** The exponent of a power law on log axes, and otherwise the factor per unit step. */
function rateOf(points: SweepCurve["points"], logarithmicX: boolean): number | undefined {
  const slope = fittedSlope(points.map(({ at: [x, y] }) => [logarithmicX ? Math.log(x) : x, Math.log(y)]));
  return slope === undefined || logarithmicX ? slope : Math.exp(slope);
}

export function chartOf(run: SweepRun, curves: SweepCurve[], { x, y, logarithmicX, marks = [] }: Plotted): Chart {
  const planned = [...new Set(run.rows.map(({ settings }) => Number(settings[1]?.[1])))].filter((value) =>
    logarithmicX ? value > 0 : Number.isFinite(value),
  );
  const [low, high] = [Math.min(...planned), Math.max(...planned)];
  const margin = logarithmicX ? (high / low) ** 0.04 : 0.04 * (high - low);
  // A method with bubbles is the dashed twin of the one without.
  const kindOf = (label: string) =>
    curves.find((other) => other.label === label.replace(/,? with bubbles/, ""))?.label ?? label;
  const kinds = [...new Set(curves.map(({ label }) => kindOf(label)))];
  // The planned values fix the axis, so that it does not jump as points arrive.
  const fixed = !x &&
    high > low && {
      domain: (logarithmicX ? [low / margin, high * margin] : [low - margin, high + margin]) as Point,
      ticks: planned.length <= 10 ? planned : undefined,
    };
  const share = (column = "") => run.rows.every(({ result }) => isShare(quantityAt(column), result));
  return {
    title: "Sweep",
    x: {
      label: x
        ? (RESULTS[x] ?? x)
        : run.fields
            .slice(1, run.paired ? 3 : 2)
            .map(fieldLabel)
            .join(", paired with "),
      logarithmic: logarithmicX,
      share: share(x),
      ...fixed,
    },
    y: { label: RESULTS[y] ?? y, logarithmic: true, share: share(y) },
    rules: marks
      .filter(({ at }) => fixed && at >= low && at <= high)
      .map((mark) => ({ ...mark, axis: "x", colour: INK.quiet })),
    series: curves.flatMap(({ label, points, levels }): Series[] => {
      const rate = rateOf(points, logarithmicX);
      const own = kinds.indexOf(kindOf(label));
      const curve: Series = {
        label:
          rate === undefined
            ? label
            : `${label}: ${logarithmicX ? `slope ${typeset(Number(rate.toFixed(2)))}` : `× ${typeset(rate, 2)} per step`}`,
        points: points.map(({ at }) => at),
        colour: SERIES[own % SERIES.length],
        marker: MARKERS[own % MARKERS.length],
        line: label === kinds[own] ? LINES[Math.floor(own / MARKERS.length) % LINES.length] : "dashed",
      };
      const span = fixed ? fixed.domain : [planned[0] ?? 1];
      const flat = levels.map(
        ({ word, at }): Series => ({
          label: `${label}, ${word}`,
          points: span.map((across): Point => [across, at]),
          colour: curve.colour,
          ...(fixed ? { line: "dotted" } : { marker: "ring" }),
        }),
      );
      return [curve, ...flat];
    }),
  };
}

export function sweepCsv({ fields, rows, inspected, bounded, fluxes }: SweepRun): string {
  const columns = resultColumns(
    rows.flatMap(({ scene }) => scene ?? []),
    inspected,
    bounded,
    fluxes,
  );
  const lines = rows
    .filter(({ result, failure }) => result || failure)
    .map(({ settings, result, failure }) => [
      ...settings.map(settingValue),
      ...columns.map((column) => resultValue(result, column)),
      failure,
    ]);
  return csvLines([[...fields, ...columns, "failure"], ...lines]);
}

const TEX: Record<string, string> = {
  "²": "$^2$",
  λ: String.raw`$\lambda$`,
  β: String.raw`$\beta$`,
  "×": String.raw`$\times$`,
  "−": "$-$",
  "\\": String.raw`\textbackslash{}`,
  "^": String.raw`\^{}`,
  "~": String.raw`\~{}`,
};

function latexText(text: string): string {
  return text
    .replace(/[²λβ×−\\^~&%$#_{}]/g, (sign) => TEX[sign] ?? `\\${sign}`)
    .replace(/[₀-₉]/g, (digit) => `$_${digit.charCodeAt(0) - 0x2080}$`)
    .replace(/[⁻⁰¹³⁴-⁹]+/g, (power) => `$^{${power.normalize("NFKC").replace("−", "-")}}$`);
}

function latexNumber(value: number | string): string {
  if (typeof value === "string") return latexText(value);
  const [mantissa, exponent] = value.toExponential(2).split("e");
  return Math.abs(Number(exponent)) < 3
    ? `$${Number(value.toPrecision(4))}$`
    : String.raw`$${mantissa} \times 10^{${Number(exponent)}}$`;
}

/** A plain tabular, with the rate from each row to the next. */
export function sweepLatex(run: SweepRun, curves: SweepCurve[], plotted: Plotted): string {
  const { x, y, logarithmicX } = plotted;
  const varied = run.fields.slice(1, run.paired ? 3 : 2);
  const headings = [
    "method",
    ...varied.map(fieldLabel),
    ...(x ? [RESULTS[x] ?? x] : []),
    RESULTS[y] ?? y,
    logarithmicX ? "rate" : "factor",
  ];
  const blocks = curves.map(({ label, points }) =>
    points.map(({ row, at }, k) => {
      const rate = k > 0 ? rateOf(points.slice(k - 1, k + 1), logarithmicX) : undefined;
      const numbers = [...varied.map((_, n) => settingValue(row.settings[n + 1])), ...(x ? [at[0]] : []), at[1]];
      return `${[k ? "" : latexText(label), ...numbers.map(latexNumber), rate === undefined ? "--" : `$${rate.toFixed(2)}$`].join(" & ")} \\\\`;
    }),
  );
  const body = [[`${headings.map(latexText).join(" & ")} \\\\`], ...blocks.filter((block) => block.length)].flatMap(
    (block) => [...block, String.raw`\hline`],
  );
  return `${[String.raw`\begin{tabular}{l${"r".repeat(headings.length - 1)}}`, String.raw`\hline`, ...body, String.raw`\end{tabular}`].join("\n")}\n`;
}
