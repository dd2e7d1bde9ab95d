import { lazy, Suspense } from "react";
import { useSettledScene } from "../../store/editing/scene";
import { useAtDesk } from "../../store/session";
import { useClass } from "../../store/teaching/class";
import { useLesson } from "../../store/teaching/lesson";
import { useView } from "../../store/view";
import { usePlayingLesson } from "../layout";
import { catalogueOf, type Entry, SECTIONS } from "./catalogue";
import { Folds, nodesOf } from "./Folds";
import { SelectedShape } from "./ShapeList";

const LessonCard = lazy(() => import("../lessons/LessonCard"));

/** The main controls need no heading, and the method's options go on from them. */
const HEADINGS: Partial<Record<Entry["section"], string>> = { Problem: "Problem data", Medium: "Medium", Mesh: "Mesh" };

function Sections({ entries }: { entries: Entry[] }) {
  return SECTIONS.filter((name) => entries.some(({ section }) => section === name)).map((name) => {
    const own = entries.filter(({ section }) => section === name);
    return (
      <section key={name} aria-label={`${name} controls`} data-section={name}>
        {HEADINGS[name] && <h2>{HEADINGS[name]}</h2>}
        {nodesOf(own.filter(({ advanced }) => !advanced))}
        <Folds entries={own.filter(({ advanced }) => advanced)} />
      </section>
    );
  });
}

export function Sidebar() {
  const inLesson = useLesson(({ lesson }) => lesson !== undefined);
  const visiting = useClass(({ visit }) => visit !== undefined);
  const scene = useSettledScene();
  const entries = catalogueOf(scene);
  const names = useView(({ controls }) => controls);
  const presenting = !useAtDesk();
  const playing = usePlayingLesson();
  const chosen = (
    <section className="chosen" aria-label="Chosen controls">
      {nodesOf(entries.filter(({ id }) => names.includes(id)))}
    </section>
  );
  return (
    <aside className="sidebar" aria-label="Controls">
      <Suspense>{(inLesson || visiting) && <LessonCard />}</Suspense>
      {presenting || playing ? chosen : <Sections entries={entries} />}
      {playing && !presenting && (
        <details className="others">
          <summary>All other controls</summary>
          <Sections entries={entries.filter(({ id }) => !names.includes(id))} />
        </details>
      )}
      {!(presenting || playing) || names.includes("features") || names.includes("holes") ? <SelectedShape /> : null}
    </aside>
  );
}
