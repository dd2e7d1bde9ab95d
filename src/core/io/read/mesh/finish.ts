// Turns what a mesh file lists into a conforming mesh, with its groups and fields.

import { positionsOf } from "../../../linalg/matrix";
import { Refusal } from "../../../scene/refusal";
import { counted } from "../../../scene/wording";
import { componentsOf, rowsAt } from "../components";
import type { DataArray, DataFile, Field, MeshData, MeshGroup } from "../data";
import { kappaEntry } from "../kappa-names";
import { flatPoints, joinCells, nodeFinder, orientCells, type Tiling } from "./cells";
import type { Draft, Elements } from "./draft";
import { findOverlap, Outline } from "./outline";
import { stitch } from "./seams";
import type { Sides } from "./sides";

/** Checks what a reader listed, joins its parts, and keeps the cells, their corners and the lines along their sides. */
export function finishMesh(draft: Draft, format: string): DataFile {
  const { cells, notes } = draft;
  if (!cells.numbers.length) {
    const hint = format.startsWith("Gmsh")
      ? " Mesh in 2D and add a Physical Surface: once there is any physical group, Gmsh saves only their elements."
      : "";
    throw new Refusal(`The mesh has no triangles or quadrilaterals.${hint}`);
  }
  const placesOf = nodeFinder(draft.nodeTags);
  const places = placesOf(cells);
  const fileNodeCount = draft.nodeTags.length;
  const used = new Uint8Array(fileNodeCount);
  for (const place of places) used[place] = 1;
  const usedPlaces = positionsOf(used, 1);
  const nodeAt = new Int32Array(fileNodeCount).fill(-1);
  for (let node = 0; node < usedPlaces.length; node++) nodeAt[usedPlaces[node]] = node;
  const renumbered = (list: Int32Array) => list.map((place) => nodeAt[place]);

  const listedPoints = flatPoints(draft, usedPlaces);
  const listed = renumbered(places);
  const turned = orientCells(draft, listedPoints, listed);
  const { tiling, keptAs, clockwise } = joinCells(draft, listedPoints, listed, turned);
  const ends = renumbered(placesOf(draft.lines));
  const { points, starts, corners, sides, nodeAs, oldNodes, oldCells } = joinParts(draft, tiling, keptAs, ends);
  const fileNodes = oldNodes.map((node) => usedPlaces[node]);
  const joinedEnds = ends.map((node) => nodeAs[node] ?? -1);
  const along = linesAlong(sides, joinedEnds);

  const note = (count: number, noun: string, sentence: (things: string) => string) => {
    if (count) notes.add(sentence(counted(count, noun)));
  };
  note(cells.highOrder, "cell", (n) => `Kept only the corners of ${n} of higher order, so curved sides are straight.`);
  note(clockwise, "clockwise cell", (n) => `Turned ${n} anticlockwise.`);
  note(turned.length + 1 - tiling.starts.length, "repeat", (n) => `Merged ${n} of cells listed more than once.`);
  note(fileNodeCount - usedPlaces.length, "node", (n) => `Passed over ${n} that no cell has as a corner.`);
  note(along.stray, "line element", (n) => `Passed over ${n} that no cell has as a side.`);
  note(draft.pointElements, "point element", (n) => `Passed over ${n}.`);
  if (draft.skippedSections.size) notes.add(`Passed over these sections: ${[...draft.skippedSections].join(", ")}.`);
  const cellGroups = withPieces(groupsOf(cells, keptAs, notes), oldCells);
  const lineGroups = groupsOf(draft.lines, along.keptAs, notes);

  const rows = new Int32Array(tiling.starts.length - 1);
  for (let c = keptAs.length - 1; c >= 0; c--) rows[keptAs[c]] = c;
  const ownRows = oldCells.map((old) => rows[old]);
  const shape = { points, fileNodes, fileNodeCount, starts, corners, lines: along.lines };
  const mesh = { ...shape, cellGroups, lineGroups, cellFields: cellFieldsOf(draft, ownRows, shape), clockwise };
  return { kind: "mesh", format, notes: [...notes], mesh, arrays: nodeArraysOf(draft, mesh) };
}

/** Refuses parts that overlap, and joins those that touch. `ends` are the nodes of the draft's lines. */
function joinParts({ cells, lines, notes }: Draft, tiling: Tiling, keptAs: Int32Array, ends: Int32Array) {
  const outline = new Outline(tiling);
  const overlap = findOverlap(outline);
  if (overlap) {
    const [first, second] = overlap.cells.map((cell) => cells.title(keptAs.indexOf(cell)));
    throw new Refusal(
      `${first} and ${second.toLowerCase()} overlap, near ${outline.place(overlap.node)}. Parts must meet along shared ` +
        "edges. In Gmsh, cut them against each other with BooleanFragments before meshing.",
    );
  }
  const marked = new Uint8Array(tiling.sides.count);
  // Some formats label every edge, and give 0 to those that are nothing special.
  for (const [tag, members] of lines.groups)
    for (const line of tag ? members : []) {
      const [a, b] = [ends[2 * line], ends[2 * line + 1]];
      for (const side of [tiling.sides.find(a, b), tiling.sides.find(b, a)]) if (side >= 0) marked[side] = 1;
    }
  return stitch(outline, marked, notes);
}

/** The groups with each cell that was cut replaced by its pieces, which are numbered in a run. */
function withPieces(groups: MeshGroup[], oldCells: Int32Array): MeshGroup[] {
  const firsts = new Int32Array(oldCells.length);
  for (let c = oldCells.length - 1; c >= 0; c--) firsts[oldCells[c]] = c;
  return groups.map((group) => {
    const pieces: number[] = [];
    for (const old of group.members) for (let c = firsts[old]; oldCells[c] === old; c++) pieces.push(c);
    return { ...group, members: Int32Array.from(pieces) };
  });
}

/** Keeps each line once, in the direction first listed, if it is a side of a cell. */
function linesAlong(sides: Sides, ends: Int32Array) {
  const lines: number[] = [];
  const lineOn = new Map<number, number>();
  let stray = 0;
  const keptAs = new Int32Array(ends.length / 2).map((_, k) => {
    const [a, b] = [ends[2 * k], ends[2 * k + 1]];
    const side = Math.max(sides.find(a, b), sides.find(b, a));
    if (side < 0) stray++;
    else if (!lineOn.has(side)) {
      lineOn.set(side, lines.length / 2);
      lines.push(a, b);
    }
    return lineOn.get(side) ?? -1;
  });
  return { lines: Int32Array.from(lines), keptAs, stray };
}

function groupsOf({ groups, names, noun }: Elements, keptAs: Int32Array, notes: Set<string>): MeshGroup[] {
  const kept: MeshGroup[] = [];
  const empty: string[] = [];
  for (const tag of Float64Array.from(new Set([...groups.keys(), ...names.keys()])).sort()) {
    const name = names.get(tag);
    const members = Int32Array.from(groups.get(tag) ?? [])
      .map((k) => keptAs[k])
      .sort()
      .filter((member, k, all) => member >= 0 && member !== all[k - 1]);
    if (members.length) kept.push(name ? { tag, name, members } : { tag, members });
    else empty.push(name ? `"${name}"` : String(tag));
  }
  if (empty.length) {
    const list = `${empty.slice(0, 5).join(", ")}${empty.length > 5 ? ", and others" : ""}`;
    notes.add(`Passed over ${counted(empty.length, "group")} with no ${noun} in the mesh: ${list}.`);
  }
  return kept;
}

type Finished = Pick<MeshData, "points" | "starts" | "corners" | "fileNodes">;

/**
 * The fields for the finished cells. `rows` gives each one's row in the draft's fields.
 * κ on nodes is averaged over each cell's corners, which is exact for linear triangles.
 */
function cellFieldsOf(
  { cellFields, nodeFields }: Draft,
  rows: Int32Array,
  { starts, corners, fileNodes }: Finished,
): Field[] {
  const onNodes = nodeFields.filter(
    ({ name }) => kappaEntry(name) !== undefined && !cellFields.some((own) => own.name === name),
  );
  return [
    ...cellFields.map((field) => ({ ...field, values: rowsAt(field.values, rows, field.components) })),
    ...onNodes.map(({ name, components, values }) => {
      const means = new Float64Array(rows.length * components).map((_, at) => {
        const cell = Math.floor(at / components);
        let sum = 0;
        for (let k = starts[cell]; k < starts[cell + 1]; k++)
          sum += values[fileNodes[corners[k]] * components + (at % components)];
        return sum / (starts[cell + 1] - starts[cell]);
      });
      return { name, components, values: means };
    }),
  ];
}

/** The fields on nodes as lists, with the nodes' places, so that they can be checked as another program's solution. */
function nodeArraysOf({ nodeFields }: Draft, { points, fileNodes }: Finished): DataArray[] {
  const list = { fastest: "last", axes: "unknown" } as const;
  const arrays = nodeFields.flatMap(({ name, components, values }) =>
    componentsOf(values, components).map((part, k) => ({
      ...list,
      shape: [fileNodes.length],
      name: components > 1 ? `${name} ${k}` : name,
      values: rowsAt(part, fileNodes, 1),
    })),
  );
  return arrays.length ? [...arrays, { ...list, name: "points", shape: [fileNodes.length, 2], values: points }] : [];
}
