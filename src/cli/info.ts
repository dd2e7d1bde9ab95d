// The command "info", which describes a data file.

import { blockOf, isBareList, likelyShapes, shapeText, sliceShape } from "../core/io/import/block";
import { groupNames } from "../core/io/import/mesh";
import { connectionsOf, statisticsOf, waysSpanned } from "../core/io/import/statistics";
import type { DataArray, MeshData } from "../core/io/read/data";
import { meshFacts } from "../core/io/read/mesh";
import { counted, percent, short } from "../core/scene/wording";
import { defineCommand, type Given } from "./command";
import { chosenSlice, readDataFile, SLICING_FLAGS } from "./data-file";
import { inFile } from "./files";
import { printLine } from "./output";
import { type Line, reportLines } from "./report";

function gridInfo(arrays: DataArray[], given: Given<typeof SLICING_FLAGS>): { facts: object; lines: Line[] } {
  const { array, cut } = chosenSlice(arrays, given);
  const flat = array.shape.length === 2 || (array.shape.length === 3 && array.shape.includes(1));
  const block = flat || cut.volume || cut.slice !== undefined ? blockOf(array, cut) : undefined;
  const { length } = block?.values ?? array.values;
  const { phases: found, ...numbers } = statisticsOf(block?.values ?? array.values);
  const joins = found?.map((phase) => block && connectionsOf(block, (value) => value === phase.value));
  const phases = found?.map((phase, k) => {
    const { regions, spans: [spansLeftRight, spansBottomTop, spansBackFront] = [] } = joins?.[k] ?? {};
    return { ...phase, fraction: phase.count / length, regions, spansLeftRight, spansBottomTop, spansBackFront };
  });
  const shape = cut.slice === undefined ? array.shape : sliceShape(array, cut);
  const likely = isBareList(array) ? likelyShapes(length) : undefined;
  const { min, max, mean, geometricMean, harmonicMean, contrast, notFinite } = numbers;
  const obstacles = array.obstacles?.length ? [...new Set(array.obstacles.map(({ reason }) => reason))] : undefined;
  const sides = array.spacing?.map((side, k) =>
    Number.isNaN(side) ? "?" : short(side, 8) + (array.graded?.some(({ index }) => index === k) ? " (mean)" : ""),
  );
  const names = arrays.map(({ name }) => name).filter(Boolean);
  const spanning = (k: number) =>
    waysSpanned(joins?.[k]?.spans ?? []).join(" and ") || (cut.volume ? "no way" : "neither way");
  return {
    facts: {
      shape,
      count: length,
      ...numbers,
      phases,
      wholeShape: array.shape,
      array: array.name || undefined,
      arrays: names,
      likelyShapes: likely,
      spacing: array.spacing,
      unit: array.unit,
      obstacles,
    },
    lines: [
      ["array", array.name + (names.length > 1 ? `, of ${names.join(", ")}` : "")],
      [
        "shape",
        likely
          ? `not given; ${counted(length, "value")}${array.wrapped ? ` in ${array.shape[0]} rows` : ""}${likely.length ? `, perhaps ${likely.map(shapeText).join(", ")}` : ""}`
          : shapeText(shape) + (cut.slice === undefined ? "" : `, slice ${cut.slice} of ${shapeText(array.shape)}`),
      ],
      ["cell size", sides && `${sides.join(" × ")} ${array.unit ?? ""}`.trim()],
      [
        "values",
        notFinite < length && `${short(min, 8)} to ${short(max, 8)}${contrast ? `, contrast ${short(contrast)}` : ""}`,
      ],
      [
        "mean",
        notFinite < length &&
          short(mean, 8) +
            (geometricMean && harmonicMean
              ? `, geometric ${short(geometricMean, 8)}, harmonic ${short(harmonicMean, 8)}`
              : ""),
      ],
      ["not finite", notFinite > 0 && counted(notFinite, "value")],
      ...(phases ?? []).map(
        (phase, k): Line => [
          `value ${short(phase.value)}`,
          `${counted(phase.count, "cell")} (${percent(phase.fraction, 6)})${phase.regions ? `, ${counted(phase.regions, "region")}, spanning ${spanning(k)}` : ""}`,
        ],
      ),
      ...(obstacles ?? []).map((reason): Line => ["on import", reason]),
    ],
  };
}

function meshInfo(mesh: MeshData): { facts: object; lines: Line[] } {
  const facts = meshFacts(mesh);
  const arrays = mesh.cellFields.map(({ name }) => name);
  const { vertices, triangles, quadrilaterals, area, holes, components } = facts;
  const { boundaryEdges, smallestAngle, box, cellGroups, lineGroups } = facts;
  return {
    facts: { ...facts, clockwise: mesh.clockwise, arrays },
    lines: [
      ["vertices", vertices.toLocaleString("en")],
      [
        "cells",
        [triangles && counted(triangles, "triangle"), quadrilaterals && counted(quadrilaterals, "quadrilateral")]
          .filter(Boolean)
          .join(", "),
      ],
      ["box", `[${short(box[0], 8)}, ${short(box[2], 8)}] × [${short(box[1], 8)}, ${short(box[3], 8)}]`],
      ["area", short(area, 10)],
      ["outline", [counted(boundaryEdges, "edge"), counted(components, "piece"), counted(holes, "hole")].join(", ")],
      ["angles", `at least ${smallestAngle.toFixed(2)}°`],
      ["arrays", arrays.join(", ")],
      ...groupNames(cellGroups).map(
        (name, k): Line => [
          "cell group",
          `${name}: ${counted(cellGroups[k].count, "cell")}, area ${short(cellGroups[k].area, 8)}`,
        ],
      ),
      ...groupNames(lineGroups).map(
        (name, k): Line => ["line group", `${name}: ${counted(lineGroups[k].count, "line")}`],
      ),
    ],
  };
}

export const info = defineCommand({
  summary: "Say what a grid, image or mesh file holds.",
  usage: "info FILE",
  files: [1, 1],
  flags: { json: { help: "Print JSON." }, ...SLICING_FLAGS },
  async run([path], given) {
    const file = await readDataFile(path, given);
    const { kind, format, notes } = file;
    const { facts, lines } = await inFile(path, () =>
      file.kind === "grid" ? gridInfo(file.arrays, given) : meshInfo(file.mesh),
    );
    const noted = notes.map((note): Line => ["note", note]);
    printLine(
      given.json
        ? JSON.stringify({ kind, ...facts, format, notes })
        : reportLines(`${path}: ${format}`, [...lines, ...noted]),
    );
  },
});
