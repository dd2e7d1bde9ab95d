import { usePlayingLesson } from "../layout";
import "./gallery.css";
import { Fragment, useEffect, useRef, useState } from "react";
import { EXAMPLES } from "../../content/examples";
import { counted } from "../../core/scene/wording";
import { Button, Segments } from "../controls/inputs";
import { editLesson, readAnswers, recordLesson } from "../lessons/follow";
import { closeDialog, Modal } from "../Modal";
import { openExample, openLesson } from "../opening";
import { goToPaper } from "../papers/address";
import { ENTRIES, type Entry, keyOf, search } from "./entries";
import { type EntryKind, useGallery } from "./open";

/** `scripts/thumbnails.ts` paints these before the build. */
const THUMBNAILS = import.meta.glob<string>("./thumbnails.generated/*.png", { eager: true, import: "default" });

const KINDS: Record<EntryKind, { one: string; open(id: string): unknown }> = {
  lessons: { one: "Lesson", open: openLesson },
  examples: { one: "Example", open: (id) => EXAMPLES.filter((example) => example.id === id).map(openExample) },
  papers: { one: "Paper", open: goToPaper },
};

function open(entry: Entry): void {
  useGallery.setState({ opened: keyOf(entry) });
  closeDialog();
  KINDS[entry.kind].open(entry.id);
}

function Cards({ entries, tagged }: { entries: Entry[]; tagged?: boolean }) {
  const opened = useGallery((gallery) => gallery.opened);
  return (
    <div className="cards">
      {entries.map((entry) => (
        <Button key={keyOf(entry)} aria-current={keyOf(entry) === opened} run={() => open(entry)}>
          <img alt="" loading="lazy" src={THUMBNAILS[`./thumbnails.generated/${keyOf(entry)}.png`]} />
          <strong>{entry.title}</strong> <span className="help">{entry.note}</span>{" "}
          {tagged && <span className="tag">{`${KINDS[entry.kind].one} · ${entry.group}`}</span>}
        </Button>
      ))}
    </div>
  );
}

function ForLecturers() {
  const playing = usePlayingLesson();
  const choose = (action: () => unknown) => () => {
    closeDialog();
    action();
  };
  return (
    <div className="buttons">
      <Button run={choose(recordLesson)}>Record a lesson</Button>
      {playing && <Button run={choose(editLesson)}>Edit this lesson</Button>}
      <Button run={choose(readAnswers)}>Read a class's answers</Button>
    </div>
  );
}

function Groups({ kind }: { kind: EntryKind | "all" }) {
  const list = useRef<HTMLDivElement>(null);
  useEffect(() => void list.current?.querySelector('[aria-current="true"]')?.scrollIntoView({ block: "center" }), []);
  const entries = ENTRIES.filter((entry) => kind === "all" || entry.kind === kind);
  const firsts = entries.filter(({ group }, k) => group !== entries[k - 1]?.group);
  return (
    <div className="shelves">
      <nav aria-label="Topics">
        {firsts.map(({ topic, group }, k) => (
          <Fragment key={group}>
            {topic !== firsts[k - 1]?.topic && <h2>{topic}</h2>}
            <Button className="quiet" run={() => list.current?.querySelectorAll("section")[k].scrollIntoView()}>
              {group}
            </Button>
          </Fragment>
        ))}
      </nav>
      <div className="list" ref={list}>
        {entries[0].kind === "lessons" && <ForLecturers />}
        {firsts.map(({ group }) => (
          <section key={group} aria-label={group}>
            <h3>{group}</h3>
            <Cards entries={entries.filter((entry) => entry.group === group)} />
          </section>
        ))}
      </div>
    </div>
  );
}

export default function Gallery() {
  const kind = useGallery((gallery) => gallery.kind);
  const [query, setQuery] = useState("");
  const found = query.trim() ? search(query) : undefined;
  return (
    <Modal
      title="Gallery"
      note="Each picture shows a medium and its solution. Whatever you changed is kept in Recent work."
    >
      <div className="gallery">
        <div className="finding">
          <input
            type="search"
            aria-label="Search the gallery"
            placeholder="Search by topic, method or author"
            // biome-ignore lint/a11y/noAutofocus: the dialog is there to search. On a phone the keyboard would cover it.
            autoFocus={matchMedia("(pointer: fine)").matches}
            value={query}
            onChange={({ target }) => setQuery(target.value)}
            onKeyDown={(event) => {
              if (event.key !== "Enter" || !found?.length) return;
              // The focus returns to the header's button, which the same key would press.
              event.preventDefault();
              open(found[0]);
            }}
          />
          <Segments
            label="Kind"
            value={found ? "all" : kind}
            choices={{ all: "All", examples: "Examples", lessons: "Lessons", papers: "Papers" }}
            commit={(chosen) => {
              setQuery("");
              useGallery.setState({ kind: chosen });
            }}
          />
        </div>
        {found ? (
          <div className="list" key={query}>
            <p role="status">
              {found.length ? `${counted(found.length, "result")}.` : "Nothing has all of these words."}
            </p>
            <Cards entries={found} tagged />
          </div>
        ) : (
          <Groups key={kind} kind={kind} />
        )}
      </div>
    </Modal>
  );
}
