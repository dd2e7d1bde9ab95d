// From snapshots to the trial and test fluxes of an edge, and the concentrations of a cell.

import { flowEdge, piecesOfCells } from "../../equations/stokes/fluid";
import { column, type Matrix, scaled } from "../../linalg/matrix";
import {
  type ConstructionStep,
  type Inspection,
  type Section,
  type SpectrumView,
  subscripted,
} from "../../multiscale/inspection";
import { unitColumns } from "../../multiscale/spectral/step";
import { Refusal } from "../../scene/refusal";
import { adjointOf, concentrationsIn, fluxSizes, type System } from "../../solvers/transport/mixed/elements";
import { onFineCells } from "../../solvers/transport/mixed/marching";
import type { EdgeFunctions, Prepared } from "./basis";
import type { MixedOptions } from "./options";
import { fluxExtensionTask } from "./tasks";

const SHOWN = 8;

/** Some functions on some pieces, with a matrix for each piece. */
type PieceFunctions = { pieces: number[]; parts: Matrix[] };

/** A picture of each function of each set: the size of its flux, or else its concentration. */
function shown({ setting, actual }: Prepared, cells: number[], sets: PieceFunctions[], symbol: string, flux = true) {
  const { model, fluid } = setting;
  const fields = sets.flatMap(({ pieces, parts }) =>
    Array.from({ length: parts[0]?.columns ?? 0 }, (_, j) => {
      const values = new Float64Array(fluid.pieceOf.length);
      for (const [k, piece] of pieces.entries()) {
        const own = column(parts[k], j);
        const found = flux ? fluxSizes(actual[piece], own) : concentrationsIn(own);
        for (const [n, t] of fluid.pieces[piece].triangles.entries()) values[t] = found[n];
      }
      const all = onFineCells(setting, values);
      return Float64Array.from(cells.flatMap((id) => Array.from(model.cells[id].cells, (cell) => all[cell])));
    }),
  );
  return fields.map((values, k) => {
    const name = subscripted(symbol)(k);
    return { label: flux ? `|${name}|` : name, field: { cells, values, flat: true } };
  });
}

const spectrumOf = (values: number[], kept: number, cut?: SpectrumView["cut"]): Section[] =>
  values.length ? [{ kind: "spectrum", values, kept, threshold: 0, cut }] : [];

/** The steady equations for a flux and its concentration. */
function equationOf(system: System, q: string, right: string): string {
  const [advected, drift] = {
    diffusive: ["", String.raw`-D^{-1}v\cdot ${q}`],
    total: ["+vu", ""],
    "diffusive adjoint": ["-vu", ""],
    "total adjoint": ["", String.raw`+D^{-1}v\cdot ${q}`],
  }[system];
  return String.raw`\begin{gathered}${q}=-D\nabla u${advected}\\\nabla\cdot ${q}${drift}=${right}\end{gathered}`;
}

const BUILT_FOR: Record<MixedOptions["builtFor"], string> = {
  actual: "",
  candidates: " These are for the first of four candidate flows, which runs to the right.",
  none: " They are built with v = 0.",
};

export function inspectEdge(prepared: Prepared, id: number, options: MixedOptions, online: EdgeFunctions): Inspection {
  const { setting, guesses, basis } = prepared;
  const { interfaces } = setting.fluid;
  const edge = flowEdge(setting.model, setting.fluid, id);
  const inner = edge.interfaces.filter((face) => interfaces[face].boundary < 0);
  if (!inner.length) throw new Refusal("No flux passes this edge, so it has no basis functions. Choose an inner edge.");
  const { form, firstMode, builtFor } = options;
  const of = (functions: (face: number) => Matrix[], symbol: string) => {
    const sets = inner.map((face) => ({ pieces: interfaces[face].pieces, parts: functions(face) }));
    return shown(prepared, edge.cells, sets, symbol);
  };
  const snapshots = (face: number) => {
    const { pieces, sides } = interfaces[face];
    const stride = Math.ceil(sides[0].length / SHOWN);
    const picked = [...sides[0].keys()].filter((k) => k % stride === 0);
    const some = unitColumns(sides[0].length, picked);
    return pieces.flatMap((piece, k) => {
      const openings = [{ sides: sides[k], traces: scaled(some, k ? -1 : 1) }];
      return fluxExtensionTask.run({ elements: guesses[0][piece], form, openings });
    });
  };
  const chosen =
    firstMode === "uniform"
      ? "The first has a uniform flux through the edge. The others are the lowest modes without a net flux."
      : "The lowest modes. The first may carry almost no net flux, and then a few are not enough.";
  const construction: ConstructionStep[] = [
    {
      id: "snapshots",
      title: "Snapshots",
      equation: equationOf(form, "q", "g"),
      note: `A unit flux passes one fine edge, and none the rest of the two outlines. A constant source g in each cell balances it.${BUILT_FOR[builtFor]}`,
      functions: of(snapshots, "q"),
    },
    {
      id: "basis",
      title: "Trial fluxes",
      equation: String.raw`\int_E(\psi\cdot n)(w\cdot n)=\lambda\int_\omega\psi\cdot w`,
      note: builtFor === "candidates" ? "The leading singular vectors of the four candidates' modes together." : chosen,
      functions: of((face) => basis.trial[face], "ψ"),
    },
    {
      id: "test",
      title: "Test fluxes",
      equation: equationOf(adjointOf(form), String.raw`\phi`, "g"),
      note: "Each has its trial flux's values on the edge, and solves the adjoint problem for the actual flow.",
      functions: of((face) => basis.test[face], "φ"),
    },
  ];
  const added = of((face) => online[face] ?? [], "χ");
  if (added.length)
    construction.push({
      id: "online",
      title: "Online flux",
      equation: String.raw`\chi+D\nabla u${form === "total" ? "-vu" : ""}=-(q_\text{ms}+D\nabla u_\text{ms}${form === "total" ? String.raw`-vu_\text{ms}` : ""})`,
      note: "It answers the residual of the last time step on both cells, and has no flux through their joint outline.",
      functions: added,
    });
  const { eigenvalues: values, traces } = basis.modes[inner[0]];
  const besides = Number(firstMode === "uniform");
  const cut = besides ? { option: "modes", besides } : undefined;
  return { construction, support: edge.cells, sections: spectrumOf(values, traces.columns - besides, cut) };
}

export function inspectInterior(prepared: Prepared, cell: number, { form }: MixedOptions): Inspection {
  const { interior } = prepared.basis;
  const pieces = piecesOfCells(prepared.setting.fluid, [cell]);
  const of = (kind: "values" | "trial" | "test", symbol: string) => {
    const sets = pieces.map((piece) => ({ pieces: [piece], parts: [interior[piece][kind]] }));
    return shown(prepared, [cell], sets, symbol, kind !== "values");
  };
  const [fluxes, { eigenvalues, trial }] = [of("trial", "ψ"), interior[pieces[0]]];
  const concentrations: ConstructionStep = {
    id: "basis",
    title: "Concentrations",
    equation: fluxes.length ? equationOf(form, "q", String.raw`\lambda u+g`) : String.raw`u|_K=\text{const}`,
    note: fluxes.length
      ? "The constant, and the slowest modes with no flux through the cell's outline, made orthogonal. They serve as test functions too."
      : "One constant for each connected piece of the cell. Interior modes add more, and the fluxes belong to the edges.",
    functions: of("values", "u"),
  };
  if (!fluxes.length) return { construction: [concentrations], support: [cell], sections: [] };
  const construction: ConstructionStep[] = [
    concentrations,
    {
      id: "fluxes",
      title: "Trial fluxes",
      equation: equationOf(form, String.raw`\psi`, "u_k+g"),
      note: "Each mode drives a flux that stays within the cell.",
      functions: fluxes,
    },
    {
      id: "test",
      title: "Test fluxes",
      equation: equationOf(adjointOf(form), String.raw`\phi`, "u_k+g"),
      note: "The same for the adjoint problem.",
      functions: of("test", "φ"),
    },
  ];
  const values = [...eigenvalues].sort((a, b) => a - b);
  const sections = spectrumOf(values, trial.columns, { option: "interior", besides: 0 });
  return { construction, support: [cell], sections };
}
