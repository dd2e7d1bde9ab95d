// How each problem was last shown. The view follows the problem through every change of it, undo and redo included.

import * as z from "zod";
import { create } from "zustand";
import { PROBLEMS } from "../../core/equations/registry";
import { usualPanels, viewSchema } from "../../core/io/view";
import { loadScene } from "../../core/study/scene/load";
import { useScene } from "../editing/scene";
import { quietly } from "../helpers";
import { useView } from "../view";

export const arrangementsSchema = z.object({
  /** Problems that are shown alike share an entry. */
  panels: z.record(z.string(), viewSchema.pick({ layout: true, panels: true })),
  studies: z.record(z.string(), viewSchema.pick({ compare: true, sweep: true })),
});

type Arrangements = z.output<typeof arrangementsSchema>;

export const NO_ARRANGEMENTS: Arrangements = { panels: {}, studies: {} };

export const useArrangements = create<Arrangements>(() => NO_ARRANGEMENTS);

const firstShownLike = (problem: string): string =>
  Object.keys(PROBLEMS).find((other) => usualPanels(other) === usualPanels(problem)) ?? problem;

useScene.subscribe(({ scene, opening }, before) => {
  const [from, to] = [before.scene.problem.type, scene.problem.type];
  if (from === to || opening !== before.opening) return;
  const { layout, panels, compare, sweep } = useView.getState();
  useArrangements.setState((kept) => ({
    panels: { ...kept.panels, [firstShownLike(from)]: { layout, panels } },
    studies: { ...kept.studies, [from]: { compare, sweep } },
  }));
  const kept = useArrangements.getState();
  const studies = kept.studies[to];
  const variants = studies?.compare.variants.length
    ? studies.compare.variants
    : compare.variants.filter(({ method }) => quietly(() => loadScene({ ...scene, method })));
  useView.setState({
    ...(kept.panels[firstShownLike(to)] ?? { layout: 4, panels: usualPanels(to) }),
    compare: { ...(studies?.compare ?? compare), variants },
    sweep: studies?.sweep.axes.length ? studies.sweep : sweep,
  });
});
