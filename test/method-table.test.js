// The manual's table of methods, problems and meshes, against what each named variant objects to.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PROBLEMS } from "../src/core/equations/registry";
import { CELLS } from "../src/core/scene/mesh-options";
import { CHOICES, choicesFor, methodOf, objectionTo } from "../src/core/study/catalogue/choices";
import { METHODS } from "../src/core/study/catalogue/registry";
import { loadScene } from "../src/core/study/scene/load";
import { circle } from "./support";

const posed = (type, options) => ({ problem: { type, ...options } });
const crack = {
  type: "channel",
  points: [
    [0, 0],
    [1, 1],
  ],
  width: 0.01,
};

const DIFFUSION = {
  time: posed("diffusion", { transient: true }),
  motion: { ...posed("diffusion", { transient: true }), medium: { background: "1 + t" } },
  "κ(u)": { medium: { background: "1 + u^2" } },
  fractures: { medium: { features: [{ shape: crack, value: 10, fracture: true }] } },
  "penalised holes": { ...posed("diffusion", { holes: "penalised" }), perforations: [circle(0.5, 0.5, 0.1)] },
};

/** A method solves a problem if it takes any of these forms of it. */
const FORMS = {
  ...Object.fromEntries(Object.keys(PROBLEMS).map((type) => [type, [posed(type)]])),
  diffusion: [{}, ...Object.values(DIFFUSION)],
  transport: [posed("transport"), posed("transport", { flow: "stokes", diffusivity: 0.01 })],
};

const regular = [{}, { cells: "triangles" }, { fine: [95, 95] }];
const followingShapes = ["cut", "fitted"].map((cells) => ({ cells }));
const onTriangles = (mesh) => ({ ...mesh, partition: "triangles" });
const forInterfaces = followingShapes.map(onTriangles);
const MESHES = {
  regular,
  interface: forInterfaces,
  aligned: [...regular, ...forInterfaces, ...followingShapes, onTriangles({ cells: "triangles" })],
  disc: [onTriangles({ cells: "disc", coarse: [4, 4], refine: 8 })],
  imported: [{ cells: "imported", data: { points: [0, 0, 1, 0, 1, 1, 0, 1], cells: [0, 1, 2, 3] } }],
  irregular: [{ partition: "quasi-structured" }, { partition: "unstructured" }],
};
const EVERY_MESH = [...new Set(Object.values(MESHES).flat())];

const section = readFileSync("docs/methods.md", "utf8").split("## Which method solves what")[1].split("\n## ")[0];
const ROWS = [...section.matchAll(/^\| (↳ )?(`.*?)\|(.*?)\|(.*?)\|(.*?)\|$/gm)].map(([, below, ...cells]) => {
  const [names, problems, also, meshes] = cells.map((cell) => cell.trim().split(", ").filter(Boolean));
  return { below, names: names.map((name) => name.slice(1, -1)), problems, also, meshes };
});

function rowOf({ type, id }) {
  const first = ROWS.findIndex(({ below, names }) => !below && names[0] === type);
  const end = ROWS.findIndex(({ below }, k) => k > first && !below);
  const matches = (name) => (name.endsWith("*") ? id.startsWith(name.slice(0, -1)) : id === name);
  return ROWS.slice(first, end < 0 ? undefined : end).findLast(({ names }) => names.some(matches)) ?? ROWS[first];
}

const loaded = new Map();
function takes(choice, form, mesh) {
  const input = { parameters: { mu: 1 }, ...form, mesh, method: { type: "fine" } };
  const key = JSON.stringify(input);
  if (!loaded.has(key)) loaded.set(key, loadScene(input));
  return objectionTo(loaded.get(key), methodOf(choice)) === undefined;
}

test("the table has every method, no row without a variant, and is tried on every kind of mesh", () => {
  expect(ROWS.flatMap(({ below, names }) => (below ? [] : names)).sort()).toEqual(Object.keys(METHODS).sort());
  expect(new Set(CHOICES.map(rowOf))).toEqual(new Set(ROWS));
  expect(new Set(EVERY_MESH.map(({ cells = "quads" }) => cells))).toEqual(new Set(Object.keys(CELLS)));
});

test.each(Object.keys(METHODS))("the table is right about each variant of %s", (type) => {
  for (const choice of CHOICES.filter((other) => other.type === type)) {
    const row = rowOf(choice);
    const meshes = row.meshes[0] === "any" ? EVERY_MESH : row.meshes.flatMap((name) => MESHES[name]);
    const solves = (form) => takes(choice, form, meshes[0]);
    const lists = (listed, name) => listed[0] === "all" || listed.includes(name);
    // A variant that is named for one problem says nothing of the others.
    const offered = (problem) => choicesFor(problem).includes(choice);
    const problems = Object.keys(PROBLEMS).filter(
      (problem) => !(choice.problem || type === "fine") || offered(problem),
    );

    const solved = problems.filter((problem) => FORMS[problem].some(solves));
    expect(solved, choice.id).toEqual(problems.filter((problem) => lists(row.problems, problem)));
    if (solved.includes("diffusion"))
      for (const [name, form] of Object.entries(DIFFUSION))
        expect(solves(form), `${choice.id} with ${name}`).toBe(lists(row.also, name));
    for (const form of solved.map((problem) => FORMS[problem].find(solves)))
      expect(new Set(EVERY_MESH.filter((mesh) => takes(choice, form, mesh))), choice.id).toEqual(new Set(meshes));
  }
});
