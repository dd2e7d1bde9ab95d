/** The largest of some numbers that are not negative. Unlike `Math.max`, it takes any count of them. */
export const maxOf = (values: number[]): number => values.reduce((most, value) => Math.max(most, value), 0);

/** The items in groups that have the same name, in the order of their first appearance. */
export function groupsBy<Item>(items: Iterable<Item>, nameOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const name = nameOf(item);
    groups.get(name)?.push(item) ?? groups.set(name, [item]);
  }
  return [...groups.values()];
}
