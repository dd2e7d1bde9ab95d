import { Fragment, type ReactNode } from "react";

interface Folded {
  id: string;
  group?: string;
  node: ReactNode;
}

export const nodesOf = (entries: Folded[]) => entries.map(({ id, node }) => <Fragment key={id}>{node}</Fragment>);

/** Controls folded away: a fold for each group, and a last one for the rest. */
export function Folds({ entries }: { entries: Folded[] }) {
  const groups = new Set([...entries.flatMap(({ group }) => group ?? []), undefined]);
  return [...groups].map((name) => {
    const own = entries.filter(({ group }) => group === name);
    return (
      own.length > 0 && (
        <details key={name ?? ""}>
          <summary>{name ?? "More options"}</summary>
          {nodesOf(own)}
        </details>
      )
    );
  });
}
