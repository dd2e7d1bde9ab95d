import "../styles/papers.css";
import { useEffect, useLayoutEffect, useRef, useState } from "react";
import { type Listing, loadPaper, PAPERS } from "../../content/papers";
import type { Paper } from "../../content/papers/paper";
import { counted } from "../../core/scene/wording";
import { cancelTables, changeTable, recomputeTables, tableKey, usePapers } from "../../store/studies/papers";
import { Button, Check } from "../controls/inputs";
import { setDark, useTheme } from "../layout";
import { StepText } from "../lessons/StepText";
import { allowTypesetting } from "../Tex";
import { dismissWayBack } from "./actions";
import { closePapers, goToPaper } from "./address";
import { ExperimentCard, requestFor, shownFindings, shownRows, Tally } from "./ExperimentCard";

/** These outlive the page, so that it comes back from a scene as it was left. */
const loaded = new Map<string, Paper>();
const scrolled = new Map<string, number>();

function usePaper(id: string): Paper | undefined {
  const [, redraw] = useState<unknown>();
  useEffect(() => {
    if (loaded.has(id) || !PAPERS.has(id)) return;
    // Throwing from an update hands the error to the boundary around the page.
    const fail = (error: unknown) =>
      redraw(() => {
        throw error;
      });
    loadPaper(id).then((paper) => redraw(loaded.set(id, paper).size), fail);
  }, [id]);
  return loaded.get(id);
}

const keysOf = (paper: string, { experiments }: Paper) =>
  experiments.map(({ id }) => tableKey({ paper, experiment: id }));

function WholePaper({ id, paper }: { id: string; paper: Paper }) {
  const { tables, queue } = usePapers();
  const keys = keysOf(id, paper);
  const shown = paper.experiments.map((experiment, k) => shownRows(experiment, tables[keys[k]]));
  const slow = paper.experiments.flatMap(({ rows }) => rows).filter((row) => row.full).length;
  const full = paper.experiments.every(({ rows }, k) => shown[k].length === rows.length);
  const waiting = queue.filter((request) => request.paper === id).length;
  const start = () =>
    recomputeTables(paper.experiments.flatMap((one, k) => (shown[k].length ? requestFor(id, one, shown[k]) : [])));
  return (
    <div className="buttons">
      <Button className={waiting ? undefined : "primary"} run={waiting ? () => cancelTables(keys) : start}>
        {waiting ? "Cancel every table" : "Recompute every table"}
      </Button>
      {slow > 0 && (
        <Check
          label={`Include all ${counted(slow, "slow row")}, which take minutes`}
          checked={full}
          set={(on) => {
            for (const key of keys) changeTable(key, { full: on });
          }}
        />
      )}
      {waiting > 0 && <span className="help">{counted(waiting, "table")} to go</span>}
      <Tally findings={paper.experiments.flatMap((one, k) => shownFindings(one, tables[keys[k]]))} />
    </div>
  );
}

function Article({ id, listing, paper }: { id: string; listing: Listing; paper: Paper }) {
  return (
    <article>
      <h2>{listing.title}</h2>
      <p className="citation">{paper.citation}</p>
      <p className="prose">
        <StepText text={paper.idea} />
      </p>
      <WholePaper id={id} paper={paper} />
      <p className="help">
        Every number of ours is computed in this browser. An expected value is <i>published</i> if the paper prints it,
        and <i>independent</i> if it comes from a formula or from a program that shares nothing with this one.
      </p>
      {paper.experiments.map((experiment) => (
        <ExperimentCard key={experiment.id} paper={id} authors={listing.authors} experiment={experiment} />
      ))}
      {paper.leftOut && paper.leftOut.length > 0 && (
        <section className="experiment" aria-label="Left out">
          <h3>Left out</h3>
          <ul className="prose">
            {paper.leftOut.map((reason) => (
              <li key={reason}>
                <StepText text={reason} />
              </li>
            ))}
          </ul>
        </section>
      )}
    </article>
  );
}

function Contents({ id, paper }: { id: string; paper: Paper }) {
  const { tables, queue } = usePapers();
  const keys = keysOf(id, paper);
  return (
    <ul>
      {paper.experiments.map((experiment, k) => {
        const findings = shownFindings(experiment, tables[keys[k]]);
        const fails = findings.some((finding) => finding?.pass === false);
        const passes = findings.length > 0 && findings.every((finding) => finding?.pass);
        const waiting = queue.some((request) => tableKey(request) === keys[k]);
        return (
          <li key={experiment.id}>
            <Button
              className="quiet"
              run={() => document.getElementById(`experiment-${experiment.id}`)?.scrollIntoView()}
            >
              {experiment.title}
            </Button>
            <span className={waiting ? undefined : passes ? "passes" : "fails"} aria-hidden>
              {waiting ? "…" : fails ? "✗" : passes && "✓"}
            </span>
          </li>
        );
      })}
    </ul>
  );
}

export default function Papers({ wanted }: { wanted: string }) {
  const id = wanted || [...PAPERS.keys()][0];
  const [listing, paper] = [PAPERS.get(id), usePaper(id)];
  const { dark } = useTheme();
  const page = useRef<HTMLElement>(null);

  useEffect(() => {
    allowTypesetting();
    dismissWayBack();
  }, []);

  useLayoutEffect(() => {
    if (!paper) return;
    page.current?.focus();
    // Its list of tables comes into view too, as far as there is room.
    const current = document.querySelector(".papers [aria-current=true]");
    for (const part of [current?.parentElement, current]) part?.scrollIntoView({ block: "nearest", inline: "nearest" });
    // Formulas are typeset in effects, and move what follows them.
    const frame = requestAnimationFrame(() => page.current?.scrollTo(0, scrolled.get(id) ?? 0));
    return () => cancelAnimationFrame(frame);
  }, [id, paper]);

  return (
    <div className="papers">
      <header className="header">
        <h1>Mesoscope</h1>
        <span>Papers</span>
        <div className="buttons end">
          <Check label="Dark theme" checked={dark} set={setDark} />
          <Button run={closePapers}>Back to the scene</Button>
        </div>
      </header>
      <nav aria-label="Papers">
        {[...PAPERS].map(([other, { title, authors }]) => (
          <div key={other}>
            <Button className="quiet" aria-current={other === id} run={() => goToPaper(other)}>
              <b>{title}</b>
              <small>{authors}</small>
            </Button>
            {other === id && paper && <Contents id={id} paper={paper} />}
          </div>
        ))}
      </nav>
      <main key={id} ref={page} tabIndex={-1} onScroll={(event) => scrolled.set(id, event.currentTarget.scrollTop)}>
        {listing && paper && <Article id={id} listing={listing} paper={paper} />}
        {!listing && (
          <p className="empty" role="alert">
            There is no paper called "{id.slice(0, 60)}". Choose one from the list.
          </p>
        )}
      </main>
    </div>
  );
}
