// The sections of nodes, elements and values, in each version: see "MSH file format" in Gmsh's reference manual.

import { Refusal } from "../../../scene/refusal";
import { Budget, checkArrays, type Field, MOST_MESH_ITEMS } from "../data";
import { kappaEntry } from "../kappa-names";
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

/** A view is values on nodes or elements: see "Post-processing data" in the manual. */
interface View {
  name: string;
  onNodes: boolean;
  components: number;
  tags: number[];
  values: number[];
}

/** The readers of the views' sections, and the last step, which adds what they have read to the draft. */
export function viewReaders(source: GmshSource, draft: Draft) {
  const all: View[] = [];
  const budget = new Budget();
  const list = <T>(read: () => T): T[] => Array.from({ length: source.checked(source.integer(), "tags", 1) }, read);

  /** Sections of one name are a view's partitions or time steps, so the later ones win. What none lists has no value. */
  function addFields(): void {
    for (const onNodes of [true, false]) {
      const views = all.filter((view) => view.onNodes === onNodes);
      const tags = onNodes ? draft.nodeTags : draft.cells.numbers;
      const rows = new Map(views.length ? tags.map((tag, row) => [tag, row]) : []);
      const fields = new Map<string, Field>();
      for (const { name, components, ...view } of views) {
        let field = fields.get(name);
        if (field?.components !== components) {
          budget.hold([tags.length, components]);
          field = { name, components, values: new Float64Array(tags.length * components).fill(Number.NaN) };
          fields.set(name, field);
        }
        for (const [k, tag] of view.tags.entries()) {
          const row = rows.get(tag);
          if (row !== undefined)
            field.values.set(view.values.slice(k * components, (k + 1) * components), row * components);
        }
      }
      (onNodes ? draft.nodeFields : draft.cellFields).push(...fields.values());
    }
  }

  /** A mesh is of use without its results, so only a view of κ has to be readable. */
  function read(kind: string): void {
    const [name = ""] = list(() => source.line().replace(/^"(.*)"$/s, "$1"));
    const start = source.at;
    try {
      all.push(viewOf(name, kind === "NodeData", kind === "ElementNodeData"));
    } catch (error) {
      if (!(error instanceof Refusal) || kappaEntry(name) !== undefined) throw error;
      draft.skipSection(`$${kind}`);
      source.at = start;
      source.skipPast(`$End${kind}`);
      source.at -= `$End${kind}`.length;
    }
  }

  /** With `atCorners`, an element has values at each of its nodes, and gets their mean. */
  function viewOf(name: string, onNodes: boolean, atCorners: boolean): View {
    list(() => source.word());
    const [, components, count] = list(() => source.integer());
    if (!(components >= 1 && components <= 9 && count >= 0))
      source.refuse("the numbers of components and of values make no sense.");
    const view: View = { name, onNodes, components, tags: [], values: [] };
    checkArrays(all.length + 1);
    source.checked(count, "values", 1 + components, Infinity);
    budget.hold([count, components]);
    source.startData();
    for (let k = 0; k < count; k++) {
      view.tags.push(source.int());
      const nodes = atCorners ? source.checked(source.int(), "nodes", components) : 1;
      for (let part = 0; part < components; part++) view.values.push(0);
      for (let j = 0; j < nodes * components; j++)
        view.values[k * components + (j % components)] += (source.binary ? source.double() : source.value()) / nodes;
    }
    return view;
  }

  const kinds = ["NodeData", "ElementData", "ElementNodeData"];
  return { sections: Object.fromEntries(kinds.map((kind) => [`$${kind}`, () => read(kind)])), addFields };
}
