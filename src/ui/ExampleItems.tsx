import { Fragment, useEffect } from "react";
import { create } from "zustand";
import type { Example } from "../content/examples/example";
import { Heading, Item, Submenu } from "./Menu";
import { openExample } from "./opening";
import { attempt } from "./share/files";

const useTopics = create<Record<string, Record<string, Example[]>>>(() => ({}));

/** Mounted when the menu opens, which is when the examples are fetched. */
export function ExampleItems() {
  useEffect(() => {
    void attempt(async () => useTopics.setState((await import("../content/examples")).EXAMPLE_TOPICS));
  }, []);
  const topics = Object.entries(useTopics());
  if (!topics.length) return <div className="item">Loading…</div>;
  return topics.map(([topic, groups]) => (
    <Fragment key={topic}>
      <Heading>{topic}</Heading>
      {Object.entries(groups).map(([group, examples]) => (
        <Submenu key={group} label={group} footnotes>
          {examples.map((example) => (
            <Item key={example.id} label={example.title} note={example.note} run={() => openExample(example)} />
          ))}
        </Submenu>
      ))}
    </Fragment>
  ));
}
