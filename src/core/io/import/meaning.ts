// What a block's values stand for: κ itself, or phases that each have a κ or are holes.
import { compileTransform, ExpressionError } from "../../scene/expression";
import { Refusal } from "../../scene/refusal";
import { counted, short } from "../../scene/wording";
import type { DataArray } from "../read/data";
import { kappaEntry } from "../read/kappa-names";
import { AXES, type Block } from "./block";
import { MOST_PHASES, type Statistics, separatingThreshold, statisticsOf } from "./statistics";

export type Role = "coefficient" | "speed" | "perforations";
export type Material = number | "hole";

export type Meaning =
  | { kind: "values"; transform: string; contrast?: number; speed?: boolean }
  /** A material for each distinct value, ascending; or with a threshold, for those below it and for the rest. */
  | { kind: "phases"; threshold?: number; materials: Material[] };

export const USUAL_CONTRAST = 1e4;
export const TRANSFORMS = { none: "v", exp: "exp(v)", exp10: "10^v", square: "v^2" };

export function parseMaterial(text: string): Material {
  if (/^\s*holes?\s*$/i.test(text)) return "hole";
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new Refusal(`"${text.slice(0, 40)}" is neither a positive κ nor "hole".`);
}

/** The default phases. Pores are the lowest, as in most scans, except in a boolean array, where true means a pore. */
export function usualPhases(
  block: Block,
  facts: Statistics,
  { content }: DataArray,
  role: Role,
  threshold?: number,
): Meaning & { kind: "phases" } {
  const cut = threshold ?? (facts.phases ? undefined : Number(separatingThreshold(block.values, facts).toPrecision(4)));
  const count = cut === undefined ? (facts.phases?.length ?? 0) : 2;
  const pore = content === "boolean" ? count - 1 : 0;
  const materials = Array.from({ length: count }, (_, k): Material => {
    if (role === "perforations") return k === pore ? 1 : "hole";
    return Number((USUAL_CONTRAST ** (k / Math.max(1, count - 1))).toPrecision(2));
  });
  return { kind: "phases", threshold: cut, materials };
}

/**
 * Whether the values are codes such as 0, 1, 2, or shades such as 0 and 255. In 0, 40, 250 the zeros are cells that do
 * not conduct.
 */
function areCodes({ min, max, phases }: Statistics): boolean {
  const whole = phases?.every(({ value }) => Number.isInteger(value)) ?? false;
  return whole && min <= 0 && (Math.max(-min, max) <= MOST_PHASES || (min === 0 && (max === 255 || max === 65535)));
}

/** The default meaning. Pictures and small integer codes that include 0 or less are phases, unless the file calls them κ. */
export function usualMeaning(block: Block, facts: Statistics, array: DataArray, role: Role): Meaning {
  if (role === "speed") return { kind: "values", transform: TRANSFORMS.square, speed: true };
  const isKappa = kappaEntry(array.name) !== undefined || array.diagonal !== undefined;
  const labels = array.content === "boolean" || (!isKappa && (array.content !== undefined || areCodes(facts)));
  return labels || role === "perforations"
    ? usualPhases(block, facts, array, role)
    : { kind: "values", transform: TRANSFORMS.none };
}

export interface Interpreted {
  /** Per cell, with NaN in holes. */
  kappa: Float64Array;
  /** For values: the expression that gives κ from them. For phases: each cell's, and −1 where it has no value. */
  transform?: string;
  phase?: Int8Array;
  notes: string[];
}

export function phaseNames({ threshold }: Meaning & { kind: "phases" }, { phases = [] }: Statistics): string[] {
  return threshold === undefined
    ? phases.map(({ value }) => short(value, 6))
    : [`below ${threshold}`, `from ${threshold}`];
}

function asPhases({ values }: Block, facts: Statistics, meaning: Meaning & { kind: "phases" }): Interpreted {
  const { threshold, materials } = meaning;
  const levels = facts.phases?.map(({ value }) => value);
  if (threshold === undefined && !levels)
    throw new Refusal(`The data have more than ${MOST_PHASES} distinct values, so phases need a threshold.`);
  const names = phaseNames(meaning, facts);
  if (names.length !== materials.length)
    throw new Refusal(
      `There are ${counted(names.length, "phase")} (${names.join(", ")}), but ${counted(materials.length, "value")} for them.`,
    );
  const phaseOf = (value: number) =>
    threshold === undefined ? (levels as number[]).indexOf(value) : Number(value >= threshold);
  const phase = new Int8Array(values.length).map((_, k) => (Number.isFinite(values[k]) ? phaseOf(values[k]) : -1));
  const kappas = materials.map((material) => (material === "hole" ? Number.NaN : material));
  const listed = names.map((name, k) => `${name} is ${materials[k] === "hole" ? "a hole" : `κ = ${short(kappas[k])}`}`);
  return {
    phase,
    kappa: values.map((_, k) => (phase[k] < 0 ? Number.NaN : kappas[phase[k]])),
    notes: [`As phases: ${listed.join("; ")}.`],
  };
}

function transformed(values: Float64Array, transform: string): Float64Array {
  try {
    const apply = compileTransform(transform);
    return values.map((value) => (Number.isFinite(value) ? apply(value) : Number.NaN));
  } catch (error) {
    throw error instanceof ExpressionError ? new Refusal(`In the transform: ${error.message}`) : error;
  }
}

/** κ from 1 to the contrast: a power of positive values, which keeps their pattern on a log scale, and an exponential of others. */
function rescaled(transform: string, { min, max }: Statistics, contrast: number): string {
  if (!(contrast >= 1)) throw new Refusal("The contrast must be at least 1.");
  if (min === max) return "1";
  return min > 0
    ? `((${transform}) / ${short(min, 10)})^${short(Math.log(contrast) / Math.log(max / min), 10)}`
    : `${short(contrast, 10)}^(((${transform}) - ${short(min, 10)}) / ${short(max - min, 10)})`;
}

/** Refuses an entry that makes no tensor with `kappa`, which is that along x. `names` are those of the two, with x first. */
function checkEntry(values: Float64Array, names: string[], kappa: Float64Array, transform: string): void {
  const other = transformed(values, transform);
  const bad = other.findIndex((value, k) => Number.isFinite(values[k]) && !(value >= 0 && value < Infinity));
  if (bad >= 0) throw new Refusal(`${names[1]} has the value ${short(values[bad])}, which gives no κ.`);
  const lopsided = (value: number, k: number) => (value === 0) !== (kappa[k] === 0);
  const first = other.findIndex(lopsided);
  if (first < 0) return;
  const [closed, open] = other[first] === 0 ? names.toReversed() : names;
  throw new Refusal(
    `${closed} is zero where ${open} is not, in ${counted(other.filter(lopsided).length, "cell")}. A cell must conduct along every axis or not at all. Give it a small value, or import κ as isotropic.`,
  );
}

function asValues(
  { values, diagonal = [] }: Block,
  facts: Statistics,
  meaning: Meaning & { kind: "values" },
): Interpreted {
  const { transform: given, contrast, speed } = meaning;
  const range = `The values run from ${short(facts.min)} to ${short(facts.max)}`;
  if (speed && facts.min < 0) throw new Refusal(`${range}, and a speed cannot be negative.`);
  const transform =
    contrast === undefined ? given : rescaled(given, statisticsOf(transformed(values, given)), contrast);
  const kappa = transformed(values, transform);
  const bad = kappa.findIndex((value, k) => Number.isFinite(values[k]) && !(value >= 0 && value < Infinity));
  if (bad >= 0) {
    throw new Refusal(
      transform === TRANSFORMS.none
        ? `${range}, and κ cannot be negative. Choose a transform such as exp, or a contrast to rescale them to.`
        : `The transform takes the value ${short(values[bad])} to ${kappa[bad]}, which is no κ.`,
    );
  }
  for (const entry of diagonal)
    if (entry.values) checkEntry(entry.values, [diagonal[0].name, entry.name], kappa, transform);
  const entries = diagonal.map(({ name }, d) => `${name} along ${AXES[d]}`);
  const zeros = kappa.reduce((count, value) => count + Number(value === 0), 0);
  return {
    kappa: kappa.map((value) => value || Number.NaN),
    transform,
    notes: [
      ...(entries.length ? [`κ is a tensor, with ${entries.slice(0, -1).join(", ")} and ${entries.at(-1)}.`] : []),
      ...(transform === TRANSFORMS.none ? [] : [`κ = ${transform} for each value v.`]),
      ...(zeros ? [`${counted(zeros, "cell")} with κ = 0 became holes.`] : []),
    ],
  };
}

export function interpret(block: Block, facts: Statistics, meaning: Meaning): Interpreted {
  const found = meaning.kind === "phases" ? asPhases(block, facts, meaning) : asValues(block, facts, meaning);
  if (found.kappa.every(Number.isNaN))
    throw new Refusal("Every cell would be a hole, so there would be nothing to solve.");
  if (facts.notFinite) found.notes.push(`${counted(facts.notFinite, "cell")} without a finite value became holes.`);
  return found;
}
