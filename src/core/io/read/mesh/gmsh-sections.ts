// The sections that differ between versions of the format: see "MSH file format" in Gmsh's reference manual.
import { MOST_MESH_ITEMS } from "../data";
import type { Draft } from "./draft";
import type { GmshSource } from "./gmsh-source";

/** A reader for each section's body, by the section's name. */
type Sections = Record<string, () => void>;

/** Gmsh counts cells and lines together, and each have their own limit. */
const MOST_ELEMENTS = 2 * MOST_MESH_ITEMS;

/** A minus only reverses the elements, and 0 is no group. */
const physicalGroups = (tags: number[]): number[] => tags.filter(Boolean).map(Math.abs);

export function sectionsOfVersion2(source: GmshSource, draft: Draft): Sections {
  function nodes(parametric: boolean): void {
    const count = source.checked(source.integer(), "nodes", 4);
    source.startData();
    for (let k = 0; k < count; k++) {
      draft.addNode(source.int(), source.double(), source.double(), source.double());
      if (!parametric) continue;
      const dimension = source.dimension();
      source.int();
      // Only curves and surfaces have parameters in this version.
      source.skipDoubles(dimension % 3);
    }
  }

  function elements(): void {
    let left = source.checked(source.integer(), "elements", 4, MOST_ELEMENTS);
    source.startData();
    while (left > 0) {
      // As text each element gives its own type and number of tags. As binary a run of elements shares them.
      const number = source.binary ? undefined : source.int();
      const shape = source.shape();
      const run = source.binary ? source.int() : 1;
      if (run < 0 || run > left) source.refuse(`a block has ${run} elements, but ${left} are left to read.`);
      const tagCount = source.int();
      for (let k = 0; k < run; k++)
        draft.addElement(number ?? source.int(), shape, physicalGroups(source.tags(tagCount).slice(0, 1)), source.int);
      left -= run;
    }
  }

  return { $Nodes: () => nodes(false), $ParametricNodes: () => nodes(true), $Elements: elements };
}

/** `early` is version 4.0, which orders a few things differently from 4.1. */
export function sectionsOfVersion4(source: GmshSource, draft: Draft, early: boolean): Sections {
  const groupsByDimension = [0, 1, 2, 3].map(() => new Map<number, number[]>());
  const nextTag = early ? source.int : source.size;

  function entities(partitioned: boolean): void {
    source.startData();
    if (partitioned) {
      source.size();
      source.tags(2 * source.size());
      draft.notes.add("Passed over the mesh's division into partitions.");
    }
    const counts = groupsByDimension.map(({ size }) =>
      source.checked(source.size(), "entities", 5, MOST_MESH_ITEMS - size),
    );
    counts.forEach((count, dimension) => {
      for (let k = 0; k < count; k++) {
        const tag = source.int();
        let parentDimension = dimension;
        if (partitioned) {
          parentDimension = source.int();
          source.int();
          source.tags();
        }
        source.skipDoubles(dimension > 0 || early ? 6 : 3);
        const groups = physicalGroups(source.tags());
        // A cut between partitions is a curve that carries its surface's tags.
        if (parentDimension === dimension) groupsByDimension[dimension].set(tag, groups);
        if (dimension > 0) source.tags();
      }
    });
  }

  function blocks(
    noun: string,
    most: number,
    read: (dimension: number, entity: number, kind: number, count: number) => void,
  ) {
    source.startData();
    const blockCount = source.checked(source.size(), "blocks", 4, most);
    const total = source.checked(source.size(), noun, 2, most);
    // The smallest and the largest tag.
    if (!early) for (let k = 0; k < 2; k++) source.size();
    let found = 0;
    for (let block = 0; block < blockCount; block++) {
      const pair = [source.int(), source.int()];
      const [dimension, entity] = early ? pair.reverse() : pair;
      const kind = source.int();
      const count = source.checked(source.size(), noun, 2, most);
      found += count;
      if (found > total) break;
      read(source.dimension(dimension), entity, kind, count);
    }
    if (found !== total) source.refuse(`the section declares ${total} ${noun}, but its blocks come to ${found}.`);
  }

  const nodes = () =>
    blocks("nodes", MOST_MESH_ITEMS, (dimension, _, parametric, count) => {
      const tags = early ? undefined : Array.from({ length: count }, nextTag);
      for (let k = 0; k < count; k++) {
        draft.addNode(tags ? tags[k] : nextTag(), source.double(), source.double(), source.double());
        if (parametric) source.skipDoubles(dimension);
      }
    });

  const elements = () =>
    blocks("elements", MOST_ELEMENTS, (dimension, entity, type, count) => {
      if (!count) return;
      const shape = source.shape(type);
      const groups = groupsByDimension[dimension].get(entity) ?? [];
      for (let k = 0; k < count; k++) draft.addElement(nextTag(), shape, groups, nextTag);
    });

  return {
    $Entities: () => entities(false),
    $PartitionedEntities: () => entities(true),
    $Nodes: nodes,
    $Elements: elements,
  };
}
