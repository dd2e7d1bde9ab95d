// The library. Its types are spelled out here, so that they stay small and stand alone.
import { DIRECTIONS } from "./core/mesh/edges";
import { createEngine } from "./core/runtime/engine";
import { Refusal } from "./core/scene/refusal";
import { inspectSite } from "./core/study/inspect";
import { inspectionNumbers } from "./core/study/inspection-numbers";
import { loadScene } from "./core/study/scene/load";
import { Study, solveScene } from "./core/study/solve";

/** A scene as in a file. It is validated in full when it is used; the manual's scene page has every field. */
export interface Scene {
  version?: number;
  parameters?: Record<string, number>;
  domain?: { size?: readonly number[]; origin?: readonly number[]; unit?: string };
  mesh?: { cells?: string; coarse?: readonly number[]; refine?: number; [option: string]: unknown };
  medium?: {
    background?: number | string;
    logNormal?: object;
    noise?: object;
    grid?: object;
    anisotropy?: { xx?: number | string; yy?: number | string; xy?: number | string };
    features?: readonly { shape: object; value: number | string }[];
  };
  perforations?: readonly object[];
  problem?: { type: string; [option: string]: unknown };
  method?: { type: string; [option: string]: unknown };
}

export interface SolveOptions {
  /** Also solve on the fine grid, and measure the errors. True by default. */
  reference?: boolean;
  /** Also find the diagnosis. True by default. */
  diagnose?: boolean;
  /** Also find the guaranteed error bound, for steady diffusion. False by default. */
  bound?: boolean;
  /** Stops the work at its next task, rejecting with the signal's reason. */
  signal?: AbortSignal;
}

/** What leaves the domain at one time. */
interface Outlet {
  fraction?: number;
  oilCut?: number;
  rate?: number;
  massDefect?: number;
}
type Production = Outlet & { breakthrough?: number; mean: number; min: number; max: number };

/** What `mesoscope solve --json` prints. What was not computed is undefined. */
export interface SolveResult {
  dofs: { fine: number; coarse?: number };
  /** At the end time, if there is one. In thermoelasticity the outer norms are the displacement's. */
  reference?: {
    l2: number;
    energy: number;
    l1?: number;
    overTime?: { l2: number; energy?: number };
    temperature?: { l2: number; energy: number };
    pressure?: number;
    flow?: SolveResult["flow"];
  };
  /** Of a Stokes flow. `imbalance` is the largest relative net outflow of a coarse cell. */
  flow?: { rate: number; permeability?: number; imbalance: number };
  /** Relative to `reference`, as fractions. */
  errors?: {
    l2: number;
    /** In transport it repeats `l2`. */
    energy: number;
    /** In transport. `curve` is the mean over time of the error in the outlet's fraction. */
    l1?: number;
    curve?: number;
    /** Over space and time: in transport, in slabs, and in a medium that moves. */
    overTime?: { l2: number; energy?: number };
    h1?: number;
    h1Full?: number;
    h1Inner?: number;
    /** Of a Stokes flow: its pressure, the coarse pressure alone, and the coarse cells' mean pressures. */
    pressure?: number;
    coarsePressure?: number;
    meanPressure?: number;
    temperature?: { l2: number; energy: number; h1?: number };
  };
  /** In transport, of the solution and of its reference, at the end. */
  outlet?: Production;
  fineOutlet?: Production;
  /** Absolute, against the scene's exact solution. */
  exact?: { errors: { l2: number; energy: number; h1: number } };
  /** Of a run in time steps or iterations. */
  history?: {
    kind: "time" | "enrichment" | "picard" | "correction" | "schwarz" | "adaptive";
    /** The steps after the start. */
    count: number;
    /** Of the preconditioned matrix. */
    condition?: number;
    /** From the start on. In a long run only some have errors. */
    steps: {
      index: number;
      time?: number;
      dofs?: number;
      residual?: number;
      errors?: { l2: number; energy: number };
      outlet?: Outlet;
      fineOutlet?: Outlet;
    }[];
  };
  /** Across coarse edges, as shares of the solution's largest size. */
  jumps?: { rms: number; largest: number };
  seconds: { fine?: number; offline?: number; online?: number; total: number };
  basis?: { layers?: number; firstLeftOut?: number; tensor?: number[]; porosity?: number };
  /** On request, and from `adaptive`: upper bounds on `errors.energy` and on the absolute error, found without the fine solution. */
  bound?: { energy?: number; absolute: number };
  diagnosis?: {
    verdict: string;
    title: string;
    message: string;
    expectedError: number;
    fix?: { label: string; method: Record<string, unknown> };
  };
  /** `absolute` names the errors that the warning makes absolute. */
  warnings: {
    code: string;
    message: string;
    absolute?: string[];
    cells?: [number, number][];
    nodes?: [number, number][];
  }[];
}

/** What `mesoscope inspect --json` prints. */
export interface InspectResult {
  eigenvalues: number[];
  tailEnergy: number[];
  tailAmplitude: number[];
  modes?: number;
  /** 0 where no gap is to be expected. */
  threshold?: number;
  /** Of the modes that the holes of a cell add, and how many of them are kept. */
  perforationEigenvalues?: number[];
  perforationModes?: number;
  layers?: number;
  rate?: { energy?: number; amplitude?: number };
  /** Each by rows. */
  tensors?: { label: string; tensor: number[] }[];
  /** Of the solution, across an edge. Of a Stokes flow, it is the normal component's. */
  jump?: { mean: number; rms: number; largest: number };
  tangentialJump?: { mean: number; rms: number; largest: number };
  /** The means of a Stokes flow's jump times each weight. */
  moments?: { label: string; value: number; imposed: boolean }[];
}

/** All calls share one cache, so a scene that differs little from an earlier one is cheap. */
const engine = createEngine();

/** Callers may count on an energy wherever there is an L² norm. */
const withEnergy = <T extends { l2: number; energy?: number }>(norms?: T) =>
  norms && { ...norms, energy: norms.energy ?? norms.l2 };

/** Solves a scene on this thread. A scene that cannot be solved rejects with an error whose `name` is "Refusal". */
export async function solve(
  scene: Scene,
  { reference, diagnose, bound, signal }: SolveOptions = {},
): Promise<SolveResult> {
  const summary = (await solveScene(loadScene(scene), engine, { reference, diagnose, bound, signal })).summary();
  const { history } = summary;
  return {
    ...summary,
    reference: withEnergy(summary.reference),
    errors: withEnergy(summary.errors),
    history: history && {
      ...history,
      steps: history.steps.map((step) => ({ ...step, errors: withEnergy(step.errors) })),
    },
  };
}

/** The spectrum and the decay of the basis at one coarse cell or node, given as (i, j), or at an edge that leaves such a node. */
export async function inspect(
  scene: Scene,
  at: { cell: [number, number] } | { node: [number, number] } | { edge: [number, number, "h" | "v" | "d" | number] },
): Promise<InspectResult> {
  const [[site, place] = []] = Object.entries(at ?? {});
  if ((site !== "cell" && site !== "node" && site !== "edge") || !Array.isArray(place))
    throw new Refusal('Say what to inspect, as { cell: [i, j] }, { node: [i, j] } or { edge: [i, j, "h"] }.');
  const [i, j, way] = place;
  const name = site === "edge" ? [i, j, typeof way === "number" ? way : DIRECTIONS.indexOf(way)] : [i, j];
  return inspectionNumbers(
    await inspectSite(await Study.begin(loadScene(scene), engine, {}, false), { site, at: name }),
  );
}
