// Notices, warnings and refusals. They have a place of their own in the layout, so they never cover a picture.

import { type ReactNode, useEffect, useRef } from "react";
import { create } from "zustand";
import { MEMORY_LIMIT } from "../core/solvers/cost";
import { FINE_GRID } from "../core/study/summary";
import { currentScene, edit, history, useGesture, useScene } from "../store/editing/scene";
import { allOf } from "../store/helpers";
import { dismiss, notifyIfRefused, useSession } from "../store/session";
import { type Results, summaryOf, useResults, useResultsOf } from "../store/solving/results";
import { solveAnyway } from "../store/solving/solving";
import { inAppWords, inPlainWords } from "../store/wording/complaints";
import { duration, typeset } from "../view/numbers";
import { useGraphics } from "../view/Viewport";
import { Button, Cross } from "./controls/inputs";
import { useLayout } from "./layout";

/** A halt itself, the code of a kind of warning, or the state of the graphics. */
type Trouble = NonNullable<Results["halt"]> | string;

const useAway = create<{ away: Trouble[] }>(() => ({ away: [] }));

export const putAway = (...troubles: Trouble[]) => useAway.setState(({ away }) => ({ away: [...away, ...troubles] }));
export const bringBack = () => useAway.setState({ away: [] });

export function useTroubles() {
  const { halt, examined, ...results } = useResultsOf("solved", "measured", "halt", "examined");
  const fineGrid = examined?.scene === results.solved?.scene ? examined?.fineGrid : undefined;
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
      fineGrid: isAway(FINE_GRID) ? undefined : fineGrid,
      warnings: warnings.filter(({ code }) => !isAway(code)),
    },
    hidden: [halt, graphics, fineGrid && FINE_GRID, ...warnings.map(({ code }) => code)].filter(isAway).length,
  };
}

interface MessageProps {
  role: "status" | "alert";
  className?: string;
  close(): void;
  children: ReactNode;
  actions?: ReactNode;
}

function Message({ role, className = "", close, children, actions }: MessageProps) {
  return (
    <div className={`message ${className}`} role={role}>
      {children}
      <Cross className="close" label="Dismiss" run={close} />
      <div className="buttons">{actions}</div>
    </div>
  );
}

/** A scene whose multiscale solve does not fit is refused before this, so any excess is the reference's. */
function heavyText({ seconds, bytes }: { seconds: number; bytes: number }): string {
  const heavy = `This scene is heavy: about ${duration(seconds)}`;
  if (bytes > MEMORY_LIMIT) return `${heavy}. Its fine reference does not fit in memory, so no error will be measured.`;
  return `${heavy} and ${bytes < 1e9 ? `${typeset(bytes / 1e6, 2)} MB` : `${typeset(bytes / 1e9, 2)} GB`} of memory.`;
}

function Halt() {
  const { halt } = useTroubles().shown;
  if (!halt) return null;
  const refused = halt.kind === "refused";
  const { pastStates, undo } = history.getState();
  const actions = (
    <>
      {!refused && (
        <Button className="primary" run={solveAnyway}>
          Solve
        </Button>
      )}
      {pastStates.length > 0 && <Button run={undo}>Undo</Button>}
    </>
  );
  return (
    <Message role="alert" className={refused ? "alarm" : ""} close={() => putAway(halt)} actions={actions}>
      <span>
        {refused && inPlainWords(halt.refusal, currentScene())}
        {halt.kind === "cancelled" && "The solve was cancelled."}
        {halt.kind === "heavy" && heavyText(halt)}
      </span>
    </Message>
  );
}

const MOST_WARNINGS = 30;

function Warnings() {
  const { shown, scene } = useTroubles();
  const stale = useScene((state) => state.scene !== scene);
  if (!scene || !shown.warnings.length) return null;
  const [first, ...others] = shown.warnings.slice(0, MOST_WARNINGS).map(({ message }) => inAppWords(message, scene));
  return (
    <Message
      role="status"
      className={stale ? "warnings faded" : "warnings alarm"}
      close={() => putAway(...shown.warnings.map(({ code }) => code))}
    >
      <div>
        <p>⚠ {first}</p>
        {others.length > 0 && (
          <details>
            <summary>{shown.warnings.length - 1} more</summary>
            {[...new Set(others)].map((text) => (
              <p key={text}>{text}</p>
            ))}
          </details>
        )}
      </div>
    </Message>
  );
}

/** The finding about the fine grid. It holds for every method, so it is no part of the verdict's card. */
function FineGrid() {
  const { shown, scene } = useTroubles();
  const stale = useScene((state) => state.scene !== scene);
  if (!shown.fineGrid) return null;
  const { title, message, fix } = shown.fineGrid;
  const mend = () => notifyIfRefused(edit((before) => ({ ...before, mesh: { ...before.mesh, ...fix?.mesh } })));
  const button = fix && (
    <Button className="primary" disabled={stale} run={mend}>
      {fix.label}
    </Button>
  );
  return (
    <Message
      role="status"
      className={stale ? "fine-grid faded" : "fine-grid alarm"}
      close={() => putAway(FINE_GRID)}
      actions={button}
    >
      <span>
        ⚠ <strong>{title}</strong> {message}
      </span>
    </Message>
  );
}

const GRAPHICS = {
  missing:
    "This browser has no WebGL 2, so pictures cannot be drawn. The numbers still work. Turn on hardware acceleration, or try another browser.",
  lost: "The browser took the graphics away. The pictures return as soon as it gives them back.",
};

function Graphics() {
  const { graphics } = useTroubles().shown;
  return (
    graphics && (
      <Message role="alert" className="alarm" close={() => putAway(graphics)}>
        <span>{GRAPHICS[graphics]}</span>
      </Message>
    )
  );
}

/** What to notice in the example that was opened last. */
function Caption() {
  const caption = useSession((session) => (session.presentation === "desk" ? session.caption : undefined));
  return (
    caption && (
      <section className="message caption" aria-label="About this example">
        <p>
          <strong>{caption.title}.</strong> {caption.note}
        </p>
        <Cross className="close" label="Hide the note" run={() => useSession.setState({ caption: undefined })} />
      </section>
    )
  );
}

/** On a page that scrolls, a notice or a refusal could arrive out of sight, and the edit would seem to do nothing. */
function useScrollingToNews() {
  const list = useRef<HTMLDivElement>(null);
  const scrolls = useLayout() === "column";
  useEffect(() => {
    // An embedded page would scroll its host.
    if (!scrolls || useSession.getState().presentation === "embed") return;
    const show = () =>
      requestAnimationFrame(() => useGesture.getState().dragging || list.current?.scrollIntoView({ block: "nearest" }));
    return allOf(
      useSession.subscribe(({ notices }, before) => notices.some((each) => !before.notices.includes(each)) && show()),
      useResults.subscribe(({ halt }, before) => halt && halt !== before.halt && show()),
    );
  }, [scrolls]);
  return list;
}

/** The most urgent come first, since a long list scrolls. */
export function Messages() {
  const notices = useSession((session) => session.notices);
  return (
    <div className="messages" ref={useScrollingToNews()}>
      <Halt />
      {notices.toReversed().map((notice) => {
        const { text, action } = notice;
        const act = () => {
          dismiss(notice);
          action?.run();
        };
        const button = action && (
          <Button className="primary" run={act}>
            {action.label}
          </Button>
        );
        return (
          <Message key={text} role="status" close={() => dismiss(notice)} actions={button}>
            <span>{inAppWords(text, currentScene())}</span>
          </Message>
        );
      })}
      <Graphics />
      <FineGrid />
      <Warnings />
      <Caption />
    </div>
  );
}
