// Gmsh's "views", which are values on nodes or elements: see "Post-processing data" under "MSH file format".
import { Refusal } from "../../../scene/refusal";
import { Budget, checkArrays, type Field } from "../data";
import { kappaEntry } from "../kappa-names";
import type { Draft } from "./draft";
import type { GmshSource } from "./gmsh-source";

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
