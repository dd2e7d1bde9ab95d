import { useLesson } from "../../store/lesson";
import { useScene } from "../../store/scene";
import { useSession } from "../../store/session";
import { useView } from "../../store/view";
import { LessonCard } from "../lessons/LessonCard";
import { catalogueOf, type Entry, SECTIONS } from "./catalogue";
import { Folds, nodesOf } from "./Folds";
import { Button } from "./inputs";

function Sections({ entries }: { entries: Entry[] }) {
  return SECTIONS.filter((name) => entries.some(({ section }) => section === name)).map((name) => {
    const own = entries.filter(({ section }) => section === name);
    return (
      <section key={name} aria-label={`${name} controls`}>
        <h2>{name}</h2>
        {nodesOf(own.filter(({ advanced }) => !advanced))}
        <Folds entries={own.filter(({ advanced }) => advanced)} />
      </section>
    );
  });
}

function Caption() {
  const caption = useSession((session) => session.caption);
  return (
    caption && (
      <section className="card caption" aria-label="About this example">
        <div className="line">
          <strong>{caption.title}</strong>
          <Button className="quiet" aria-label="Hide the note" run={() => useSession.setState({ caption: undefined })}>
            ×
          </Button>
        </div>
        <p>{caption.note}</p>
      </section>
    )
  );
}

export function Sidebar() {
  const entries = catalogueOf(useScene(({ scene }) => scene));
  const names = useView(({ controls }) => controls);
  const presenting = useSession(({ presentation }) => presentation !== "desk");
  const playing = useLesson(({ lesson, recording }) => lesson !== undefined && !recording);
  const chosen = (
    <section className="chosen" aria-label="Chosen controls">
      {nodesOf(entries.filter(({ id }) => names.includes(id)))}
    </section>
  );
  return (
    <aside className="sidebar" aria-label="Controls">
      <LessonCard />
      {!presenting && <Caption />}
      {presenting || playing ? chosen : <Sections entries={entries} />}
      {playing && !presenting && (
        <details>
          <summary>All other controls</summary>
          <Sections entries={entries.filter(({ id }) => !names.includes(id))} />
        </details>
      )}
    </aside>
  );
}
