// A problem's options in the few terms that meshes, operators and loads are built from.

import { isTransport, type ProblemOptions } from "../equations/entries";
import { boundariesOf, type Condition, type Support, type Wall } from "../scene/boundary";
import { BOUNDARIES } from "../scene/boundary-names";
import type { Value } from "../scene/expression";
import type { Geometry } from "../scene/geometry";
import type { Path } from "../scene/refusal";

export type ProblemScene = Geometry & {
  problem: ProblemOptions;
  /** Thermoelasticity is two problems. This asks for the temperature's. */
  heat?: boolean;
  /** Makes the fine elements discontinuous, with this interior penalty. */
  penalty?: number;
  /** They then jump across coarse edges alone. */
  coarseJumps?: boolean;
  /** A Stokes flow's pressure is constant on each triangle, unless the problem says otherwise. */
  constantPressure?: boolean;
};

export interface Given {
  value: Value;
  path: Path;
}

export interface Boundary {
  name: string;
  path: Path;
  /** The values are those of u, and not of its flux. */
  isDirichlet: boolean;
  /** There is one value, along the outward normal. Otherwise there is one per component. */
  normal: boolean;
  values: Given[];
  /** The Robin coefficient. */
  alpha?: Value;
}

export interface Posed {
  components: number;
  boundaries: Boundary[];
  /** One per component. */
  sources: Given[];
  penalised: boolean;
  velocity?: Value[];
  /** λ and μ, as multiples of the medium. */
  lame?: number[];
  /** Of two continua: σ, the second background, and the backgrounds' capacities. */
  pair?: { exchange: Value; background: Value; capacities: Value[] };
  /** The two components are then a real and an imaginary part, and α is that of an absorbing boundary. */
  wavenumber?: number;
  point?: Value[];
  /** The two components are a velocity, which problems/stokes discretises in its own way. */
  stokes?: boolean;
  /** Features may be fractures. */
  fractured?: boolean;
  /** A flow may come in through any side, so only a piece that touches none is cut off. */
  open?: boolean;
  time?: { endTime: number; steps: number; initial: Value };
}

type Named = { name: string; path: Path };

const listed = (given: Value | Value[], path: Path): Given[] =>
  Array.isArray(given) ? given.map((value, c) => ({ value, path: [...path, c] })) : [{ value: given, path }];

function boundaryOf({
  name,
  path,
  robin,
  ...others
}: Named & Pick<Condition, "robin"> & (Condition | Support)): Boundary {
  if (robin)
    return {
      name,
      path,
      isDirichlet: false,
      normal: false,
      values: listed(robin.value, [...path, "robin", "value"]),
      alpha: robin.alpha,
    };
  const [[kind, given]] = Object.entries(others).filter(([, data]) => data !== undefined);
  return {
    name,
    path,
    isDirichlet: kind === "dirichlet" || kind === "roller",
    normal: kind === "roller" || kind === "normalTraction",
    values: listed(given, [...path, kind]),
  };
}

function wallOf({ name, path, ...given }: Named & Wall, wavenumber: number): Boundary {
  const [[kind, data]] = Object.entries(given).filter(([, value]) => value !== undefined);
  const values = listed(data, [...path, kind]);
  return {
    name,
    path,
    isDirichlet: kind === "dirichlet",
    normal: false,
    values: [values[0], values[1] ?? { value: 0, path }],
    alpha: kind === "absorbing" ? wavenumber : undefined,
  };
}

export function timeOf(problem: ProblemOptions): Posed["time"] {
  if (!("steps" in problem) || ("transient" in problem && !problem.transient)) return undefined;
  const { endTime, steps, initial } = problem;
  return { endTime, steps, initial };
}

export function posedOf({ problem, heat }: Pick<ProblemScene, "problem" | "heat">): Posed {
  const time = timeOf(problem);
  if (isTransport(problem)) {
    const boundaries = BOUNDARIES.map((name) => boundaryOf({ name, path: ["problem"], neumann: 0 }));
    return { components: 1, boundaries, sources: listed(0, ["problem"]), penalised: false, open: true, time };
  }
  if (problem.type === "helmholtz") {
    const { wavenumber, source, point, boundary } = problem;
    const boundaries = boundariesOf(boundary).map((given) => wallOf(given, wavenumber));
    return {
      components: 2,
      boundaries,
      sources: [source, 0].map((value) => ({ value, path: ["problem", "source"] })),
      penalised: false,
      wavenumber,
      point,
    };
  }
  if (problem.type === "stokes")
    return {
      components: 2,
      boundaries: boundariesOf(problem.boundary).map(({ name, path, pressure }) => ({
        name,
        path,
        isDirichlet: pressure === undefined,
        normal: false,
        values: listed([0, 0], path),
      })),
      sources: listed([0, 0], ["problem", "force"]),
      penalised: problem.holes === "penalised",
      stokes: true,
      open: true,
    };
  if (problem.type === "dual-continuum") {
    const { exchange, secondBackground, capacities, sources, boundary } = problem;
    return {
      components: 2,
      // Both pressures get the same conditions.
      boundaries: boundariesOf(boundary)
        .map(boundaryOf)
        .map((each) => ({ ...each, values: [...each.values, ...each.values] })),
      sources: listed(sources, ["problem", "sources"]),
      penalised: false,
      pair: { exchange, background: secondBackground, capacities },
      fractured: true,
      time,
    };
  }
  const scalar = (source: Value, conditions: (Named & Condition)[]) => ({
    components: 1,
    boundaries: conditions.map(boundaryOf),
    sources: listed(source, ["problem", "source"]),
    penalised: "holes" in problem && problem.holes === "penalised",
    velocity: "velocity" in problem ? problem.velocity : undefined,
    fractured: problem.type === "diffusion",
    time,
  });
  if (!("poisson" in problem)) return scalar(problem.source, boundariesOf(problem.boundary));
  if (heat && "heatBoundary" in problem)
    return scalar(problem.source, boundariesOf(problem.heatBoundary, "heatBoundary"));
  const { young, poisson } = problem;
  return {
    components: 2,
    boundaries: boundariesOf(problem.boundary).map(boundaryOf),
    sources: listed(problem.force, ["problem", "force"]),
    penalised: false,
    // Plane strain.
    lame: [(young * poisson) / ((1 + poisson) * (1 - 2 * poisson)), young / (2 * (1 + poisson))],
    time,
  };
}

/** Which features are lines, and not areas. */
export const fracturesIn = (scene: Pick<ProblemScene, "problem" | "medium">): boolean[] => {
  const { fractured = false } = posedOf(scene);
  return scene.medium.features.map(({ fracture = false }) => fractured && fracture);
};
