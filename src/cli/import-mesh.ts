import { type Placement, posesStokes } from "../core/io/import/drives";
import { parseMaterial } from "../core/io/import/meaning";
import { farOutNote, isFarOut, sceneOfMesh } from "../core/io/import/mesh";
import { mediumOfFields } from "../core/io/import/mesh-medium";
import { type MeshData, namesOf } from "../core/io/read/data";
import { meshFacts } from "../core/io/read/mesh";
import type { Condition, Opening } from "../core/scene/boundary";
import { Refusal } from "../core/scene/refusal";
import { counted } from "../core/scene/wording";
import type { Scene } from "../core/study/scene/load";
import type { Given } from "./command";
import { tell } from "./report";
import { parseValue, splitAssignment } from "./solving";

export const MESH_FLAGS = {
  group: { value: "NAME=κ|hole", repeats: true, help: "Give a group of cells a κ, or remove it." },
  boundary: {
    value: "NAME=dirichlet:1",
    repeats: true,
    help: "Give a group of lines dirichlet:G, neumann:G or robin:ALPHA:G. In Stokes flow, pressure:P, inflow:U or wall.",
  },
} as const;

function parseCondition(text: string): Condition {
  const [kind, ...values] = text.split(":").map(parseValue) as (string | number)[];
  if (kind === "robin" && values.length === 2) return { robin: { alpha: values[0], value: values[1] } };
  if ((kind === "dirichlet" || kind === "neumann") && values.length === 1) return { [kind]: values[0] };
  throw new Refusal(`A condition looks like dirichlet:1, neumann:0 or robin:2:1, not "${text}".`);
}

function parseOpening(text: string): Opening {
  const [kind, ...values] = text.split(":").map(parseValue) as (string | number)[];
  if (text === "wall") return { dirichlet: [0, 0] };
  if ((kind === "pressure" || kind === "inflow") && values.length === 1) return { [kind]: values[0] };
  throw new Refusal(`In Stokes flow a condition looks like pressure:1, inflow:1 or wall, not "${text}".`);
}

export function fromMesh(
  mesh: MeshData,
  given: Given<typeof MESH_FLAGS> & { array?: string },
  placement: Placement,
): Scene {
  const assigned = <T>(flag: keyof typeof MESH_FLAGS, parse: (text: string) => T) =>
    (given[flag] ?? []).map((text): [string, T] => {
      const [name, value] = splitAssignment(text, `--${flag}`, MESH_FLAGS[flag].value);
      return [name, parse(value)];
    });
  const choices = {
    materials: assigned("group", parseMaterial),
    conditions: assigned<Condition | Opening>("boundary", posesStokes(placement.drive) ? parseOpening : parseCondition),
    medium: mediumOfFields(mesh.cellFields, given.array),
  };
  const { box } = meshFacts(mesh);
  const scene = sceneOfMesh(mesh, box, choices, placement);
  const unused = namesOf(mesh.cellFields);
  tell([
    ...(choices.medium?.notes ??
      (unused ? [`No array is named as κ. To take one, give it with --array: ${unused}.`] : [])),
    ...(isFarOut(box) ? [farOutNote(box)] : []),
    `${counted(mesh.starts.length - 1, "fine cell")} under ${scene.mesh.coarse.join(" × ")} coarse cells.`,
  ]);
  return scene;
}
