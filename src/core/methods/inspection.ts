import { column, type Matrix } from "../linalg/matrix";
import type { Trace } from "../problems/jumps";
import type { Point } from "../scene/figures";
import type { Spectrum, SpectrumInput } from "./local/spectrum";

/** A function given on some coarse cells, one after another, and zero elsewhere. */
export interface LocalField {
  cells: number[];
  values: Float64Array;
}

/** One step of a construction, with the functions it produces. */
export interface Stage<Field = LocalField> {
  id: string;
  title: string;
  /** The local problem, in TeX, with the current options. */
  equation: string;
  note: string;
  /** Best seen as log|value|. */
  logarithmic?: boolean;
  functions: { label: string; field: Field; leftOut?: boolean }[];
}

export interface SpectrumView {
  /** Ascending. */
  values: number[];
  kept: number;
  /** Eigenvalues below this belong to channels or separate pieces. It is 0 where no such gap is to be expected. */
  threshold: number;
}

/** Entry k describes what lies outside the k-layer patch. */
export interface Decay {
  /** That part's share of the energy. */
  tailEnergy: number[];
  /** The largest height there, over the largest anywhere. */
  tailAmplitude: number[];
  /** Fitted factors by which each falls per layer. */
  rate: { energy?: number; amplitude?: number };
}

/** A 2 × 2 matrix by rows. It need not be symmetric. */
export type Tensor = [xx: number, xy: number, yx: number, yy: number];

/** κ∇u·n against the share of the way along an edge, with n out of the first cell. */
export interface EdgeFluxes {
  sides: { cell: Point; points: Point[] }[];
  mean: Point[];
  /** The traction of the error bound. */
  balanced: Point[];
}

export interface Inspection<Field = LocalField> {
  stages: Stage<Field>[];
  spectrum?: SpectrumView;
  /** Of a second family of modes. */
  otherSpectrum?: SpectrumView & { label: string };
  /** What `spectrum` came from, for export. It stays with the solver. */
  eigenproblem?: Pick<SpectrumInput, "weights" | "natural"> & { spectrum: Spectrum };
  /** Effective tensors of the site. The first is the one in use, and the others are for comparison. */
  tensors?: { label: string; tensor: Tensor }[];
  /** At an edge, the solution on either side. */
  trace?: Trace;
  fluxes?: EdgeFluxes;
  /** At an edge that an interface crosses, what basis functions are given along it. */
  edgeData?: { label: string; points: [along: number, value: number][] }[];
  decay?: Decay;
  /** The cells that the functions live on, and the rings of cells that `decay` counts. */
  support: number[];
  rings?: number[][];
  layers?: number;
}

/** A stage's functions from the columns of a matrix whose rows run over `cells`. */
export function functionsOf(
  cells: number[],
  values: Matrix,
  label: (k: number) => string,
  kept = Infinity,
): Stage["functions"] {
  return Array.from({ length: values.columns }, (_, k) => ({
    label: label(k),
    field: { cells, values: column(values, k) },
    leftOut: k >= kept,
  }));
}

/** φ₁, φ₂, … */
export const subscripted = (symbol: string) => (k: number) =>
  symbol + String(k + 1).replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[Number(digit)]);
