import { streamlineOf } from "../../equations/advection-diffusion";
import { equationFor } from "../../equations/equation";
import { assembleMatrix } from "../../fem/assembly";
import { advectionTermsOf } from "../../fem/forms";
import type { ElementMatrix } from "../../linalg/elements";
import { addScaled, asColumn } from "../../linalg/matrix";
import type { Outcome } from "../../multiscale/method";
import type { CoarseSpace } from "../../multiscale/space";
import { raised } from "../../physics/boundary/level";
import { isZero } from "../../physics/fields";
import { totalLoad } from "../../physics/loads";
import type { Model } from "../../physics/model";
import { fullOperator, type Operator, storage } from "../../physics/operator";
import { timeOf } from "../../physics/posed";
import { residualOf } from "../../physics/residual";
import { AXIS_NAMES } from "../../scene/solids";
import { counted } from "../../scene/wording";
import { isJudgedOverTime } from "../../study/catalogue/registry";
import type { Study } from "../../study/solve";
import type { Part } from "../../study/solving";
import { type Triplets, writeDense, writeSparse } from "../write/matrix-market";
import { finalModel, nodalFields } from "./fields";
import type { Exported } from "./formats";
import { ExportedNodes, summed, tripletsOf } from "./nodes";

/** About 300 MB of text. */
const MOST_BASIS_ENTRIES = 1e7;

const vector = (values: Float64Array, comment: string) => writeDense(asColumn(values), comment);

const entriesOf = (space: CoarseSpace) =>
  space.model.cells.reduce((total, { nodes }, id) => total + nodes.length * space.unknownsOn(id).length, 0);

/** A column per basis function. A node that coarse cells share gets the mean of their values. */
function basisTriplets(space: CoarseSpace, { unknowns: { length }, rows, copies }: ExportedNodes): Triplets {
  const count = entriesOf(space);
  const [rowIndex, columnIndex, values] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
  let next = 0;
  for (const [id, cell] of space.model.cells.entries()) {
    const unknowns = space.unknownsOn(id);
    const { data } = space.valuesOn(id);
    for (let i = 0; i < cell.nodes.length; i++) {
      for (let k = 0; k < unknowns.length; k++, next++) {
        rowIndex[next] = rows[cell.offset + i];
        columnIndex[next] = unknowns[k];
        values[next] = data[i * unknowns.length + k] / copies[rowIndex[next]];
      }
    }
  }
  return { rows: length, columns: space.size, rowIndex, columnIndex, values };
}

/** The whole operator. It is summed by coarse cells, since each may have its own stabilization and its own copies of the nodes. */
function operatorTriplets(
  { cells, interfaceTerms = [] }: Model,
  { unknowns: { length }, rows }: ExportedNodes,
): Triplets {
  const inside = cells.map(({ operator, offset }) => tripletsOf(fullOperator(operator), length, rows.subarray(offset)));
  const between = interfaceTerms.map((term) => {
    const numbers = term.rows.flatMap((own, k) => own.map((row) => rows[cells[term.cells[k]].offset + row]));
    return tripletsOf(term.matrix, length, Int32Array.from(numbers));
  });
  return summed([...inside, ...between]);
}

const cellTriplets = (
  { cells }: Model,
  matrixOf: (operator: Operator) => ElementMatrix,
  nodes: ExportedNodes,
): Triplets =>
  summed(
    cells.map(({ operator, offset }) =>
      tripletsOf(matrixOf(operator), nodes.unknowns.length, nodes.rows.subarray(offset)),
    ),
  );

/** The comment in the matrix file. It is one line, since readers that know no Matrix Market skip a fixed number of them. */
function matrixComment({ whole: { robin, reaction, penaltyTerms }, cells, geometry }: Model): string {
  const { matrixNote, advective } = equationFor(geometry.problem);
  if (matrixNote) return matrixNote;
  const terms = [
    !isZero(robin) && "the Robin term",
    reaction && "the holes' penalty",
    penaltyTerms && "the interior penalty terms",
    advective && "advection",
    cells.some(({ operator }) => streamlineOf(operator)) && "SUPG",
  ];
  const further = terms.filter(Boolean).join(" and ");
  return `a(u, v) on all nodes, the fixed ones too${further && `; it includes ${further}, which the reported energy norm leaves out`}`;
}

/** One steady problem, with the method's space for it. */
function systemFiles(part: Pick<Part, "model" | "ownLoads">, expansion: Outcome["expansion"], nodes: ExportedNodes) {
  const { system, loads = part.ownLoads, lift = loads.dirichlet } = expansion ?? {};
  const posed = system?.trial.model ?? part.model;
  // A method solved for u less its level z. The system for u itself has z in its lift, and Az in its load.
  const level = raised(
    posed,
    loads.level,
    lift.map(() => 0),
  );
  const load = residualOf(
    posed,
    totalLoad(loads),
    level.map((value) => -value),
  );
  const fine: Exported["files"] = {
    stiffness: writeSparse(operatorTriplets(posed, nodes), matrixComment(posed)),
    load: vector(nodes.summed(load), "the source and the boundary fluxes"),
    // Where a penalty imposes the boundary data, no node is fixed.
    fixed: vector(nodes.pick((posed.interfaceTerms ? posed : part.model).whole.fixed), "1 at Dirichlet nodes"),
    lift: vector(
      nodes.averaged(addScaled(level, 1, lift)),
      "a function with the Dirichlet data; the solution is this plus a combination of the basis",
    ),
  };
  const coarse: Exported["files"] = {};
  if (!system) return { fine, coarse, notes: [] };
  if (entriesOf(system.trial) > MOST_BASIS_ENTRIES) {
    const note = `The basis is left out: it has ${counted(entriesOf(system.trial), "entry", "entries")}, and the limit is ${MOST_BASIS_ENTRIES / 1e6} million. One cell's or node's functions can still be exported.`;
    return { fine, coarse, notes: [note] };
  }
  coarse.basis = writeSparse(basisTriplets(system.trial, nodes), "a column per basis function");
  if (system.test !== system.trial)
    coarse.test = writeSparse(basisTriplets(system.test, nodes), "a column per test function");
  return { fine, coarse, notes: [] };
}

/** What backward Euler needs besides the steady problem. */
function steppingFiles(
  { outcome, reference, stepHistory }: Study,
  heat: Model,
  nodes: ExportedNodes,
): Exported["files"] {
  const [start] = (outcome ? stepHistory : reference?.stepHistory)?.kept ?? [];
  return {
    mass: writeSparse(cellTriplets(heat, storage, nodes), "the integral of c u v"),
    initial: vector(nodes.averaged(start.temperature ?? start.field), "the value at time 0"),
  };
}

/** The two terms of thermoelasticity that β multiplies. `nodes` are the temperature's. */
function couplingFiles(beta: number, heat: Model, nodes: ExportedNodes): Exported["files"] {
  const slopes = advectionTermsOf(heat.mesh.dimension).map((form) =>
    cellTriplets(heat, ({ mesh }) => assembleMatrix(mesh, form), nodes),
  );
  const widened = (index: "rowIndex" | "columnIndex", size: "rows" | "columns") =>
    summed(
      slopes.map((slope, c) => ({
        ...slope,
        [size]: slopes.length * slope[size],
        [index]: slope[index].map((node) => slopes.length * node + c),
        values: slope.values.map((value) => beta * value),
      })),
    );
  return {
    gradient: writeSparse(widened("rowIndex", "rows"), "beta times the integral of v . grad T"),
    divergence: writeSparse(widened("columnIndex", "columns"), "beta times the integral of q div u"),
  };
}

export function exportMatrices(study: Study, nodes: ExportedNodes): Exported {
  const { scene, outcome, loads } = study;
  const { fine, coarse, notes } = systemFiles({ model: finalModel(study), ownLoads: loads }, outcome?.expansion, nodes);
  const { vectors, scalars } = nodalFields(study, nodes);
  const files: Exported["files"] = {
    ...fine,
    nodes: writeDense(
      { rows: nodes.nodes.length, columns: nodes.mesh.dimension, data: nodes.mesh.points },
      AXIS_NAMES.slice(0, nodes.mesh.dimension).join(", "),
    ),
  };
  for (const [name, values] of Object.entries({ ...vectors, ...scalars })) files[name] = vector(values, name);
  Object.assign(files, coarse);
  if (isJudgedOverTime(scene))
    notes.push("The matrices are those in space, with the last step's medium and the data of t = 0.");
  const [, heat] = study.parts;
  if (!heat || !("expansion" in scene.problem))
    return { files: { ...files, ...(timeOf(scene.problem) && steppingFiles(study, study.model, nodes)) }, notes };

  const heatNodes = new ExportedNodes(heat.model, outcome?.broken);
  const own = systemFiles(heat, outcome?.heatExpansion, heatNodes);
  for (const [name, bytes] of Object.entries({
    ...own.fine,
    ...own.coarse,
    ...steppingFiles(study, heat.model, heatNodes),
  }))
    files[`heat-${name}`] = bytes;
  return {
    files: { ...files, ...couplingFiles(scene.problem.expansion, heat.model, heatNodes) },
    notes: [...notes, ...own.notes],
  };
}
