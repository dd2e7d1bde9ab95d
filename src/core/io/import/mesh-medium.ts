// κ from the values that a mesh's file has on its cells.
import { Refusal } from "../../scene/refusal";
import { counted, meshSuggestion, short } from "../../scene/wording";
import { component, TENSOR_PLACES } from "../read/components";
import type { Field, Numbers } from "../read/data";
import { kappaEntry, namesKappa } from "../read/kappa-names";

export interface MeshMedium {
  /** The power of ten nearest to κ's geometric mean. As the scene's background, it is what contrasts are measured from. */
  level: number;
  /** In each cell, the mean of κ's eigenvalues divided by the level. Holes have 1. */
  factors: Float64Array;
  /** The tensor divided by that mean. */
  anisotropy?: { xx: number; yy: number; xy: number };
  /** The cells with no value or with κ = 0. */
  holes: Int32Array;
  notes: string[];
}

/** Simulators write these in place of a missing value. */
const isNoData = (value: number) => !(Math.abs(value) < 1e30) || [-999, -9999, -99999].includes(value);

/** Single precision blurs the ratios between a tensor's entries this much. */
const SAME_TENSOR = 1e-6;

/** The field that is κ unless a person names another. The entries of a tensor come before a scalar that sums them up. */
export const usualField = (fields: Field[]): Field | undefined =>
  fields.find(({ name }) => kappaEntry(name) === "x") ?? fields.find(({ name }) => namesKappa(name));

/** xx, and where there is a tensor yy and xy: from a field's components, or from its fellows such as kappa_yy. */
function entriesOf({ name, components, values }: Field, fields: Field[]): (Numbers | undefined)[] {
  if (components === 1) {
    const fellow = (entry: string) =>
      fields.find((other) => other.components === 1 && kappaEntry(other.name) === entry)?.values;
    return kappaEntry(name) === "x" ? [values, fellow("y"), fellow("xy")] : [values];
  }
  const places = TENSOR_PLACES[components];
  if (!places) throw new Refusal(`"${name}" has ${components} components, which make neither a number nor a tensor.`);
  return [places.diagonal[0], places.diagonal[1], places.xy].map((k) =>
    k === undefined ? k : component(values, components, k),
  );
}

export function mediumOfFields(fields: Field[], chosen?: string): MeshMedium | undefined {
  const field = chosen === undefined ? usualField(fields) : fields.find(({ name }) => name === chosen);
  if (!field && chosen === undefined) return undefined;
  if (!field) {
    const names = fields.map(({ name }) => name);
    throw new Refusal(`The mesh has no array "${chosen}" on its cells. ${meshSuggestion(chosen ?? "", names)}`);
  }
  const [xx = [], yy = xx, xy] = entriesOf(field, fields);
  const kappa = new Float64Array(xx.length);
  const holes: number[] = [];
  let shape: number[] | undefined;
  for (let c = 0; c < kappa.length; c++) {
    const mean = (xx[c] + yy[c]) / 2;
    if (isNoData(xx[c]) || isNoData(yy[c]) || mean === 0) {
      holes.push(c);
      continue;
    }
    if (Math.min(xx[c], yy[c]) < 0)
      throw new Refusal(`"${field.name}" is ${short(Math.min(xx[c], yy[c]))} in cell ${c}, and κ cannot be negative.`);
    kappa[c] = mean;
    const own = [xx[c] / mean, yy[c] / mean, (xy?.[c] ?? 0) / mean];
    shape ??= own;
    const first = shape;
    if (own.some((entry, k) => !(Math.abs(entry - first[k]) <= SAME_TENSOR * (k < 2 ? first[k] : 1))))
      throw new Refusal(
        `"${field.name}" is a tensor whose directions or ratio change from cell to cell, which an imported mesh cannot hold. Choose an array with one number for each cell.`,
      );
  }
  if (!shape)
    throw new Refusal(`"${field.name}" is zero or missing in every cell, so there would be nothing to solve.`);
  const anisotropy = shape[0] === shape[1] && !shape[2] ? undefined : { xx: shape[0], yy: shape[1], xy: shape[2] };
  const notes = [`κ is the file's "${field.name}"${anisotropy ? ", as a tensor" : ""}.`];
  if (holes.length) notes.push(`${counted(holes.length, "cell")} with κ = 0 or no value became holes.`);
  const logs = kappa.reduce((sum, value) => (value ? sum + Math.log10(value) : sum), 0);
  const level = Number(`1e${Math.round(logs / (kappa.length - holes.length))}`);
  return { level, factors: kappa.map((value) => value / level || 1), anisotropy, holes: Int32Array.from(holes), notes };
}
