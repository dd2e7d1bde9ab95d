import { inspectable } from "../../core/study/catalogue/choices";
import type { Target } from "../../core/study/inspect";
import { useScene } from "../../store/editing/scene";
import { selectNamed, useSites } from "../../store/pictures/target";
import { useView } from "../../store/view";
import { Segments, Select, TextInput } from "../controls/inputs";

const KINDS = { node: "Node", edge: "Edge", cell: "Cell" };
const WAYS = ["→", "↑", "diagonal"];

/** The selection by name, for those who cannot or would rather not click. */
export function TargetInputs({ target: { site, at } }: { target: Target }) {
  const sites = useSites();
  const kinds = inspectable(useScene(({ scene }) => scene));
  const names = sites?.[site].names ?? [];
  const along = (d: number) =>
    names.filter((name) => name.every((index, k) => k === d || index === at[k])).map((name) => name[d]);
  const select = (d: number) => (index: number | string) => {
    if (selectNamed(site, at.with(d, Number(index)))) return undefined;
    return { message: `Choose from ${Math.min(...along(d))} to ${Math.max(...along(d))}.`, path: [] };
  };
  return (
    <section className="targets">
      <div className="line target">
        <h2 className="name">Coarse {site}</h2>
        <TextInput className="short" label="Column" value={at[0]} commit={select(0)} />
        <TextInput className="short" label="Row" value={at[1]} commit={select(1)} />
        {site === "edge" && (
          <Select
            label="Which edge"
            value={String(at[2])}
            choices={Object.fromEntries(along(2).map((way) => [way, sites?.grid ? WAYS[way] : String(way)]))}
            commit={select(2)}
          />
        )}
      </div>
      {kinds.length > 1 && (
        <Segments
          label="What to inspect"
          value={site}
          choices={Object.fromEntries(kinds.map((kind) => [kind, KINDS[kind]]))}
          commit={(kind) => useView.setState({ site: kind })}
        />
      )}
    </section>
  );
}
