import { harmonicExtension } from "../../fem/harmonic";
import { hashOf } from "../../linalg/hash";
import { type Matrix, zeros } from "../../linalg/matrix";
import { boxOfGrid } from "../../mesh/grid";
import { sidesAt } from "../../mesh/unstructured";
import { stiffness } from "../../problems/diffusion";
import type { Cell, Model } from "../../problems/model";
import { PERFORATIONS } from "../../scene/boundary-names";
import type { Context, Request, Task } from "../context";
import { type Member, memberOf, Neighbourhood } from "./neighbourhood";

interface ExtensionInput {
  member: Member;
  rim: Uint8Array;
  values: Matrix;
}

/** Keeps each column on the cell's outline and Dirichlet nodes, and makes it κ-harmonic elsewhere. */
function extend({ member, rim, values }: ExtensionInput): Matrix {
  const cell = new Neighbourhood([member]);
  return harmonicExtension(cell.plan(cell.holdFixed(rim.slice())), stiffness(member.operator), values);
}

export const hatsTask: Task<ExtensionInput, Matrix> = { name: "harmonic-hats", label: "Multiscale hats", run: extend };
export const liftTask: Task<ExtensionInput, Matrix> = { name: "harmonic-lift", label: "Boundary data", run: extend };

export function extensionRequest(cell: Cell, valuesKey: string, values: () => Matrix): Request<ExtensionInput> {
  return {
    key: `${cell.key} ${valuesKey}`,
    input: () => ({ member: memberOf(cell), rim: cell.shape.rim, values: values() }),
  };
}

/** A copy with zeros in the flagged rows. */
export function zeroedAt(values: Matrix, flags: Uint8Array): Matrix {
  const data = values.data.slice();
  const { columns } = values;
  for (let i = 0; i < flags.length; i++) if (flags[i]) for (let j = 0; j < columns; j++) data[i * columns + j] = 0;
  return { ...values, data };
}

/** A partition of unity: per cell, a column for each of its vertices, and a key that names them. */
export type Hats = { key: string; values: Matrix }[];

export const linearHats = ({ cells }: Model): Hats =>
  cells.map(({ shape }) => ({ key: shape.key, values: shape.hats }));

/** The multiscale χ of Hou and Wu (1997): hats on coarse edges, 0 on Dirichlet holes, κ-harmonic inside cells. */
export async function multiscaleHats({ cells, fixedBy, mesh, grid }: Model, context: Context): Promise<Hats> {
  // A group of lines acts as a hole, except along the domain's sides.
  const isOnHole = (node: number) =>
    fixedBy[node] === PERFORATIONS ||
    (fixedBy[node] > PERFORATIONS && !sidesAt(mesh.points[2 * node], mesh.points[2 * node + 1], boxOfGrid(grid)));
  const solid = cells.filter(({ nodes }) => nodes.length > 0);
  const requests = solid.map((cell) => {
    const onHole = new Uint8Array(cell.nodes.length);
    for (let i = 0; i < onHole.length; i++) onHole[i] = isOnHole(cell.nodes[i]) ? 1 : 0;
    return extensionRequest(cell, onHole.includes(1) ? hashOf(onHole) : "", () => zeroedAt(cell.shape.hats, onHole));
  });
  const extended = await context.map(hatsTask, requests);
  let next = 0;
  return cells.map(({ nodes, vertices }) =>
    nodes.length
      ? { key: requests[next].key, values: extended[next++] }
      : { key: "", values: zeros(0, vertices.length) },
  );
}
