import * as z from "zod";
import { keysOf } from "./options";
import { storedSchema } from "./stored";
import { alongAxes, dimensionInScope, perAxis } from "./values";

export const CELLS = {
  quads: "Quadrilaterals",
  triangles: "Triangles",
  fitted: "Fitted triangles",
  cut: "Cut triangles",
  disc: "Disc",
  imported: "Imported",
};
export const PARTITIONS = {
  grid: "Grid",
  triangles: "Grid of triangles",
  "quasi-structured": "Quasi-structured",
  unstructured: "Unstructured",
};
export const DIAGONALS = { rising: "Rising ╱", falling: "Falling ╲" };

const oneOf = <K extends string>(choices: Record<K, string>) => z.enum(keysOf(choices));

const MOST_GROUPS = 5000;
export const groupName = z.string().min(1).max(200);

const meshData = z.strictObject({
  /** x, y per node. */
  points: storedSchema,
  /** Four nodes per cell, counted from 0. A triangle's fourth is −1. */
  cells: storedSchema,
  cellGroups: z
    .array(z.strictObject({ name: groupName, cells: storedSchema }))
    .max(MOST_GROUPS)
    .default([]),
  /** Two nodes per line. */
  lineGroups: z
    .array(z.strictObject({ name: groupName, lines: storedSchema }))
    .max(MOST_GROUPS)
    .default([]),
  /** A factor of the medium's background for each cell, where the mesh's file gives κ. */
  kappa: storedSchema.optional(),
  /** If the mesh's file had further nodes, the count of all its nodes and the places of these among them. */
  file: z.strictObject({ count: z.int().min(1), nodes: storedSchema }).optional(),
});

const isPowerOfTwo = (count: number) => Number.isInteger(Math.log2(count));

const size = z.number().min(1e-15).max(1e12);

/** The coarse cells along an axis, and the fine cells along each of those, that suit the dimension. */
const defaults = () => (dimensionInScope() === 2 ? { coarse: 10, refine: 12 } : { coarse: 4, refine: 6 });

export const meshSchema = z
  .strictObject({
    cells: oneOf(CELLS).default("quads"),
    coarse: perAxis(z.int().min(1)).default(() => alongAxes(defaults().coarse)()),
    refine: z
      .int()
      .min(1)
      .default(() => defaults().refine),
    /** The fine cells along each axis, in place of `refine`. The coarse cells need not divide them. */
    fine: perAxis(z.int().min(1)).optional(),
    diagonal: oneOf(DIAGONALS).optional(),
    partition: oneOf(PARTITIONS).optional(),
    /** The edge length of a fitted mesh, in place of `refine`, and a shorter one along outlines. */
    size: size.optional(),
    outlineSize: size.optional(),
    data: meshData.optional(),
  })
  .check((context) => {
    const { cells, coarse, refine, fine, partition, data } = context.value;
    const fault = (key: string, message: string) =>
      context.issues.push({ code: "custom", message, path: [key], input: context.value });
    if (coarse.length === 3 && cells !== "quads")
      fault(
        "cells",
        `"${cells}" is not built for 3 dimensions, where the cells are the voxels of a grid. Leave it out.`,
      );
    if (coarse.length === 3 && (partition ?? "grid") !== "grid")
      fault("partition", `"${partition}" is not built for 3 dimensions, where coarse cells are boxes. Leave it out.`);
    if (cells === "imported" && !data) fault("cells", 'there is no mesh here to use. Bring one in with "import".');
    if (cells === "disc" && (coarse[0] !== coarse[1] || coarse[0] < 2 || !isPowerOfTwo(coarse[0])))
      fault("coarse", "a disc is refined by halving, so it needs 2, 4, 8, … coarse cells, as many along x as along y.");
    if (cells === "disc" && partition !== "triangles")
      fault("partition", 'the coarse cells of a disc are its own triangles, so give "triangles".');
    if (cells === "disc" && (fine || !isPowerOfTwo(refine)))
      fault(fine ? "fine" : "refine", 'a disc is refined by halving, so give it a "refine" of 1, 2, 4, 8, ….');
    if (
      fine &&
      (cells === "quads" || cells === "triangles" || cells === "cut") &&
      coarse.some((count, d) => count > fine[d])
    )
      fault("coarse", `there cannot be more coarse cells than the ${fine.join(" × ")} fine ones.`);
  })
  .prefault({});

export type MeshOptions = z.output<typeof meshSchema>;
export type StoredMesh = z.output<typeof meshData>;
