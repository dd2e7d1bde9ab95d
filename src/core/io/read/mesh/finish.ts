import { Refusal } from "../../../scene/refusal";
import { counted, placeText } from "../../../scene/wording";
import type { DataFile, MeshGroup } from "../data";
import { joinCells, orientCells } from "./cells";
import type { Draft, Elements } from "./draft";
import { flatPoints, nodeFinder } from "./nodes";
import type { Sides } from "./sides";

/** Checks what a reader listed, and keeps the cells, their corners and the lines along their sides. */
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
  const fileNodes = new Int32Array(fileNodeCount).map((_, place) => place).filter((place) => used[place]);
  const nodeAt = new Int32Array(fileNodeCount).fill(-1);
  for (let node = 0; node < fileNodes.length; node++) nodeAt[fileNodes[node]] = node;
  const renumbered = (list: Int32Array) => list.map((place) => nodeAt[place]);

  const points = flatPoints(draft, fileNodes);
  const listed = renumbered(places);
  const turned = orientCells(draft, points, listed);
  const { starts, corners, sides, keptAs, clockwise } = joinCells(draft, points, listed, turned);
  const along = linesAlong(sides, renumbered(placesOf(draft.lines)));

  const note = (count: number, noun: string, sentence: (things: string) => string) => {
    if (count) notes.add(sentence(counted(count, noun)));
  };
  note(cells.highOrder, "cell", (n) => `Kept only the corners of ${n} of higher order, so curved sides are straight.`);
  note(clockwise, "clockwise cell", (n) => `Turned ${n} anticlockwise.`);
  note(turned.length + 1 - starts.length, "repeat", (n) => `Merged ${n} of cells listed more than once.`);
  note(fileNodeCount - fileNodes.length, "node", (n) => `Passed over ${n} that no cell has as a corner.`);
  note(along.stray, "line element", (n) => `Passed over ${n} that no cell has as a side.`);
  note(draft.pointElements, "point element", (n) => `Passed over ${n}.`);
  if (draft.skippedSections.size) notes.add(`Passed over these sections: ${[...draft.skippedSections].join(", ")}.`);
  noteSeams(sides, points, notes);
  const cellGroups = groupsOf(cells, keptAs, notes);
  const lineGroups = groupsOf(draft.lines, along.keptAs, notes);
  const { lines } = along;
  const mesh = { points, fileNodes, fileNodeCount, starts, corners, lines, cellGroups, lineGroups, clockwise };
  return { kind: "mesh", format, notes: [...notes], mesh };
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

/** Parts that were meshed apart look joined in a picture, but nothing flows between them. */
function noteSeams(sides: Sides, points: Float64Array, notes: Set<string>): void {
  const onBoundary = new Set<number>();
  for (let side = 0; side < sides.count; side++) if (sides.onBoundary(side)) onBoundary.add(sides.from[side]);
  const order = (a: number, b: number) => points[2 * a] - points[2 * b] || points[2 * a + 1] - points[2 * b + 1];
  const doubled = [...onBoundary].sort(order).filter((node, k, all) => k > 0 && order(node, all[k - 1]) === 0);
  if (!doubled.length) return;
  const place = placeText(points[2 * doubled[0]], points[2 * doubled[0] + 1]);
  notes.add(`Found ${counted(doubled.length, "node")} on top of another, as at ${place}. Cells are not joined there.`);
}
