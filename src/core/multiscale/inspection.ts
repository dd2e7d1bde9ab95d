// What the inspector shows of one coarse cell, node or edge: the steps that construct its basis, and sections of numbers.
import { column, type Matrix } from "../linalg/matrix";
import type { Trace } from "../physics/dg/jumps";
import type { Point } from "../scene/figures";
import type { Spectrum, SpectrumInput } from "./spectral/spectrum";

/** A function given on some coarse cells, one after another, and zero elsewhere. */
export interface LocalField {
  cells: number[];
  values: Float64Array;
  /** The pressure of a Stokes flow, at the same nodes. */
  pressure?: Float64Array;
  /** Whether it has a value on each of their fine cells, and not at each node. */
  flat?: boolean;
}

/** One step of a construction, with the functions it produces. */
export interface ConstructionStep<Field = LocalField> {
  id: string;
  title: string;
  /** The local problem, in TeX, with the current options. */
  equation: string;
  note: string;
  /** Whether its functions are best seen as log|value|. */
  logarithmic?: boolean;
  /** Whether its space-time functions are one slab long, and are shown again in each slab. */
  repeats?: boolean;
  functions: ShownFunction<Field>[];
}

export interface ShownFunction<Field = LocalField> {
  label: string;
  field: Field;
  leftOut?: boolean;
  /** The time levels of a space-time function, for the timeline to play. `field` is then one of them. */
  timeLevels?: { index: number; field: Field }[];
}

/** The name of the k-th function of a step. */
export type Label = (k: number) => string;

export interface SpectrumView {
  /** The eigenvalues, ascending. */
  values: number[];
  kept: number;
  /** Eigenvalues below this belong to channels or separate pieces. It is 0 where no such gap is to be expected. */
  threshold: number;
  /** The option that sets how many are kept, if it is not `modes`, and how many other functions it counts too. */
  cut?: { option: string; besides: number };
}

/** The tails of a function. Entry k describes the part that lies outside the patch of k layers. */
export interface Decay {
  /** That part's share of the energy. */
  tailEnergy: number[];
  /** The largest height there, over the largest anywhere. */
  tailAmplitude: number[];
  /** Fitted factors by which each falls per layer. */
  rate: { energy?: number; amplitude?: number };
}

/** A square matrix by rows, such as [xx, xy, yx, yy]. It need not be symmetric. */
export type Tensor = number[];

export interface LabelledTensor {
  label: string;
  tensor: Tensor;
}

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

/** What each kind of section holds. */
interface SectionData {
  spectrum: SpectrumView;
  /** The spectrum of a second set of modes. */
  otherSpectrum: SpectrumView & { label: string };
  /** What the spectrum came from. It is only exported, and is never sent to the page. */
  eigenproblem: Pick<SpectrumInput, "weights" | "natural"> & { spectrum: Spectrum };
  /** The tails of the unlocalised functions, the rings of cells that they count, and how many rings the patch takes. */
  decay: Decay & { rings: number[][]; layers: number };
  /** The site's effective tensors. The first is the one in use, and the others are for comparison. */
  tensors: { tensors: LabelledTensor[] };
  /** The values that the basis functions are given along an edge that an interface crosses. */
  edgeData: { curves: { label: string; points: Point[] }[] };
  /** The solution on either side of an edge. */
  trace: Trace;
  flowTrace: FlowTrace;
  fluxes: EdgeFluxes;
  /** The segments through which the flow enters the site, given by their ends in shares of the domain's sides. */
  inflow: { ends: Float32Array };
}

export type SectionKind = keyof SectionData;
export type Section<Kind extends SectionKind = SectionKind> = { [K in Kind]: { kind: K } & SectionData[K] }[Kind];

export interface Inspection<Field = LocalField> {
  construction: ConstructionStep<Field>[];
  /** The coarse cells that the functions live on. */
  support: number[];
  sections: Section[];
}

export const sectionOf = <Kind extends SectionKind>(inspection: { sections: Section[] } | undefined, kind: Kind) =>
  inspection?.sections.find((section) => section.kind === kind) as Section<Kind> | undefined;

/** A construction step's functions from the columns of a matrix whose rows run over `cells`. */
export function functionsOf(cells: number[], values: Matrix, label: Label, kept = Infinity): ShownFunction[] {
  return Array.from({ length: values.columns }, (_, k) => ({
    label: label(k),
    field: { cells, values: column(values, k) },
    leftOut: k >= kept,
  }));
}

/** φ₁, φ₂, … */
export const subscripted = (symbol: string) => (k: number) =>
  symbol + String(k + 1).replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[Number(digit)]);
