import { useEffect } from "react";
import { create } from "zustand";
import type { Example } from "../content/examples/example";
import { Item, Submenu } from "./Menu";
import { openExample } from "./opening";
import { attempt } from "./share/files";

const useGroups = create<Record<string, Example[]>>(() => ({}));

/** Mounted when the menu opens, which is when the examples are fetched. */
export function ExampleItems() {
  useEffect(() => {
    void attempt(async () => useGroups.setState((await import("../content/examples")).EXAMPLE_GROUPS));
  }, []);
  const groups = Object.entries(useGroups());
  if (!groups.length) return <div className="item">Loading…</div>;
  return groups.map(([group, examples]) => (
    <Submenu key={group} label={group}>
      {examples.map((example) => (
        <Item key={example.id} label={example.title} note={example.note} run={() => openExample(example)} />
      ))}
    </Submenu>
  ));
}
