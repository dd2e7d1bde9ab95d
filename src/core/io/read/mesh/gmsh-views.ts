// Gmsh's "views", which are values on nodes or elements: see "Post-processing data" under "MSH file format".
import { Refusal } from "../../../scene/refusal";
import type { Field } from "../data";
import { kappaEntry } from "../kappa-names";
import { Budget, checkArrays } from "../limits";
import type { Draft } from "./draft";
import type { Sections } from "./gmsh-sections";
import type { GmshSource } from "./gmsh-source";

interface View {
  name: string;
  onNodes: boolean;
  components: number;
  tags: number[];
  values: number[];
}

export class Views {
  private readonly views: View[] = [];
  private readonly budget = new Budget();

  readonly sections: Sections = Object.fromEntries(
    ["NodeData", "ElementData", "ElementNodeData"].map((kind) => [`$${kind}`, () => this.read(kind)]),
  );

  constructor(
    private readonly source: GmshSource,
    private readonly draft: Draft,
  ) {}

  /** Sections of one name are a view's partitions or time steps, so the later ones win. What none lists has no value. */
  addFields(): void {
    const { draft } = this;
    for (const onNodes of [true, false]) {
      const views = this.views.filter((view) => view.onNodes === onNodes);
      const tags = onNodes ? draft.nodeTags : draft.cells.numbers;
      const rows = new Map(views.length ? tags.map((tag, row) => [tag, row]) : []);
      const fields = new Map<string, Field>();
      for (const { name, components, ...view } of views) {
        let field = fields.get(name);
        if (field?.components !== components) {
          this.budget.hold([tags.length, components]);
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
  private read(kind: string): void {
    const { source } = this;
    const [name = ""] = this.list(() => source.line().replace(/^"(.*)"$/s, "$1"));
    const start = source.at;
    try {
      this.views.push(this.view(name, kind === "NodeData", kind === "ElementNodeData"));
    } catch (error) {
      if (!(error instanceof Refusal) || kappaEntry(name) !== undefined) throw error;
      this.draft.skipSection(`$${kind}`);
      source.at = start;
      source.skipPast(`$End${kind}`);
      source.at -= `$End${kind}`.length;
    }
  }

  private list<T>(read: () => T): T[] {
    return Array.from({ length: this.source.checked(this.source.integer(), "tags", 1) }, read);
  }

  /** With `atCorners`, an element has values at each of its nodes, and gets their mean. */
  private view(name: string, onNodes: boolean, atCorners: boolean): View {
    const { source } = this;
    this.list(() => source.word());
    const [, components, count] = this.list(() => source.integer());
    if (!(components >= 1 && components <= 9 && count >= 0))
      source.refuse("the numbers of components and of values make no sense.");
    const view: View = { name, onNodes, components, tags: [], values: [] };
    checkArrays(this.views.length + 1);
    source.checked(count, "values", 1 + components, Infinity);
    this.budget.hold([count, components]);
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
}
