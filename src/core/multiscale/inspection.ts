import { column, type Matrix } from "../linalg/matrix";
import type { Trace } from "../physics/dg/jumps";
import type { Point } from "../scene/figures";
import type { Spectrum, SpectrumInput } from "./spectral/spectrum";

/** A function given on some coarse cells, one after another, and zero elsewhere. */
export interface LocalField {
  cells: number[];
  values: Float64Array;
  /** Of a Stokes flow, at the same nodes. */
  pressure?: Float64Array;
  /** It has a value on each of their fine cells, and not at each node. */
  flat?: boolean;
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
  /** Its films are one slab long, and play again in each. */
  repeats?: boolean;
  /** A function of time has a `film`, by ascending time level, which follows the timeline. `field` is then one of its frames. */
  functions: { label: string; field: Field; leftOut?: boolean; film?: { index: number; field: Field }[] }[];
}

export interface SpectrumView {
  /** Ascending. */
  values: number[];
  kept: number;
  /** Eigenvalues below this belong to channels or separate pieces. It is 0 where no such gap is to be expected. */
  threshold: number;
  /** The option that the cut sets, if not simply `modes`, and how many functions it counts besides these. */
  cut?: { option: string; besides: number };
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

/** A velocity along a coarse edge. */
export interface FlowTrace {
  normal: Trace;
  tangential: Trace;
  /** The means of the jump times each weight. Those that the method imposes vanish. */
  moments: { label: string; value: number; imposed: boolean }[];
}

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
  flowTrace?: FlowTrace;
  fluxes?: EdgeFluxes;
  /** At an edge that an interface crosses, what basis functions are given along it. */
  edgeData?: { label: string; points: [along: number, value: number][] }[];
  decay?: Decay;
  /** Segments by their ends, in shares of the domain's sides: where the flow enters the site. */
  inflow?: Float32Array;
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
