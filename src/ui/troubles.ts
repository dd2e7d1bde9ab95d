// What is wrong with the scene or the page. Each trouble lasts as long as it is true, but can be put out of sight.
import { create } from "zustand";
import { useShallow } from "zustand/shallow";
import { type Results, summaryOf, useResults } from "../store/solving/results";
import { useGraphics } from "../view/viewports";

/** A halt itself, the code of a kind of warning, or the state of the graphics. */
type Trouble = NonNullable<Results["halt"]> | string;

const useAway = create<{ away: Trouble[] }>(() => ({ away: [] }));

export const putAway = (...troubles: Trouble[]) => useAway.setState(({ away }) => ({ away: [...away, ...troubles] }));
export const bringBack = () => useAway.setState({ away: [] });

export function useTroubles() {
  const { halt, ...results } = useResults(useShallow(({ solved, measured, halt }) => ({ solved, measured, halt })));
  const graphics = useGraphics(({ state }) => (state === "working" ? undefined : state));
  const { away } = useAway();
  // With Stokes flow the app hides the medium, and says so in its place.
  const warnings = summaryOf(results)?.warnings.filter(({ code }) => code !== "medium-ignored") ?? [];
  const isAway = (trouble?: Trouble) => trouble !== undefined && away.includes(trouble);
  return {
    /** The scene that the warnings are about. */
    scene: results.solved?.scene,
    shown: {
      halt: isAway(halt) ? undefined : halt,
      graphics: isAway(graphics) ? undefined : graphics,
      warnings: warnings.filter(({ code }) => !isAway(code)),
    },
    hidden: [halt, graphics, ...warnings.map(({ code }) => code)].filter(isAway).length,
  };
}
