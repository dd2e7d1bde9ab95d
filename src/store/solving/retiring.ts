// Results of an earlier scene stay on the screen until the next arrive, or every change would flicker.
// When the next are slow to come, those that could be mistaken for the present scene's are taken away.
import { same } from "../../core/scene/same";
import { forecast } from "../../core/study/scene/forecast";
import { importsOf } from "../editing/previous-settings";
import { currentScene, type Edited, useGesture, useScene } from "../editing/scene";
import { useResults } from "./results";

/** A solve that is forecast to take longer is not worth waiting for before showing anything. */
export const SLOW_SECONDS = 1;
/** How long another work's results stay, and how long an outdated diagnosis does. Removing its card shifts the side bar. */
const [OTHER_WORK_MS, VERDICT_MS] = [400, 2000];

const ALL = ["drawn", "solved", "streamed", "measured", "assessed", "inspected", "imported"] as const;
/** Pictures marked as out of date still say something about an edited scene, but a verdict does not. */
const VERDICTS = ["assessed"] as const;

const isAnotherSubject = ({ scene, opening }: Edited, before: Edited) =>
  opening !== before.opening ||
  scene.problem.type !== before.scene.problem.type ||
  !same(importsOf(scene), importsOf(before.scene));

let retiring: readonly (typeof ALL)[number][] = VERDICTS;
let timer: ReturnType<typeof setTimeout> | undefined;

function retire(): void {
  const results = useResults.getState();
  const stale = retiring.filter((name) => results[name] && results[name].scene !== currentScene());
  retiring = VERDICTS;
  if (stale.length) useResults.setState(Object.fromEntries(stale.map((name) => [name, undefined])));
}

/** Removing a card in the middle of a drag would move what is being dragged. */
function retireSoon(): void {
  clearTimeout(timer);
  if (!useGesture.getState().dragging) timer = setTimeout(retire, retiring === ALL ? OTHER_WORK_MS : VERDICT_MS);
}

export function startRetiring(): void {
  useGesture.subscribe(retireSoon);
  useScene.subscribe((edited, before) => {
    if (edited.scene === before.scene) return;
    if (isAnotherSubject(edited, before)) retiring = ALL;
    if (!useGesture.getState().dragging && forecast(edited.scene, true).seconds > SLOW_SECONDS) retire();
    retireSoon();
  });
}
