/** Set to run whole products, where a covering is the default. */
export const EXHAUSTIVE = Boolean(process.env.MESOSCOPE_EXHAUSTIVE);

/**
 * Few of the cases, among which each group of keys still takes every combination of values that it takes in any.
 * Greedy, and a tie goes to the earlier case, so put the cheap ones first.
 */
export function covering(cases, groups) {
  if (EXHAUSTIVE) return cases;
  const meets = cases.map((one) => groups.map((keys) => JSON.stringify(keys.map((key) => [key, one[key]]))));
  const [unmet, chosen] = [new Set(meets.flat()), new Set()];
  // A case's gain only falls, so a pass for each gain finds the best in turn.
  for (let gain = groups.length; gain > 0; gain--)
    for (const [k, needs] of meets.entries()) {
      if (needs.filter((need) => unmet.has(need)).length < gain) continue;
      chosen.add(k);
      for (const need of needs) unmet.delete(need);
    }
  return cases.filter((_, k) => chosen.has(k));
}
