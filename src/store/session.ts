import { create } from "zustand";
import type { Point } from "../core/scene/figures";
import type { RefusalData } from "../core/scene/refusal";
import { hasMedium } from "./declared";
import { currentScene, useScene } from "./editing/scene";
import type { ShapeId, ShapeList } from "./editing/shape-names";
import type { Sheet } from "./editing/sheet";
import type { Continuum } from "./pictures/parts";
import { inPlainWords } from "./wording/complaints";

export type Tool = "select" | "channel" | "inclusion" | "hole" | "brush" | "eraser" | "source" | "cut";
export type Outline = "circle" | "rectangle" | "ellipse" | "polygon";

export interface Notice {
  text: string;
  action?: { label: string; run(): void };
  /** The notice is about one edit, and ends with the next. */
  passing?: boolean;
}

/** What lasts only while the page is open. */
export interface Session {
  tool: Tool;
  /** What the inclusion and hole tools draw. */
  outline: Outline;
  /** What the channel and brush tools draw. */
  paint: ShapeList;
  /** The width of a stroke, as a share of the domain's shorter side. */
  strokeWidth: number;
  snap: "off" | "fine" | "coarse";
  shape?: ShapeId;
  /** The corners of a polygon that is not closed yet. */
  corners: Point[];
  /** The continuum on whose picture they began, and that picture's sheet. */
  cornersIn?: Continuum;
  cornersOn?: Sheet;
  notices: Notice[];
  /** What to notice in the example that was opened last. */
  caption?: { title: string; note: string };
  presentation: "desk" | "projector" | "embed";
  /** While the Papers page is open: the id of the paper shown, or "" for the first. */
  paper?: string;
  dialog?:
    | "share"
    | "export"
    | "export-data"
    | "video"
    | "import"
    | "json"
    | "recent"
    | "controls"
    | "gallery"
    | "answers";
}

export const useSession = create<Session>(() => ({
  tool: "select",
  outline: "circle",
  paint: "features",
  strokeWidth: 0.02,
  snap: "off",
  corners: [],
  notices: [],
  presentation: "desk",
}));

export const usePresentation = () => useSession(({ presentation }) => presentation);
export const useAtDesk = () => usePresentation() === "desk";

export const openDialog = (dialog: Session["dialog"]) => useSession.setState({ dialog });

/** The point under the pointer. It changes so often that it has a store of its own. */
export const usePointer = create<{ at?: Point }>(() => ({}));

const MOST_NOTICES = 3;

function show(notice: Notice): void {
  useSession.setState(({ notices }) => ({
    notices: [...notices.filter(({ text }) => text !== notice.text), notice].slice(-MOST_NOTICES),
  }));
}

export const notify = (text: string, action?: Notice["action"]) => show({ text, action });
export const notifyInPassing = (text: string, action?: Notice["action"]) => show({ text, action, passing: true });

useScene.subscribe(() => {
  for (const notice of useSession.getState().notices) if (notice.passing) dismiss(notice);
});

// Without a medium there are no features to draw or to select.
useScene.subscribe(({ scene }) => {
  const { tool, shape } = useSession.getState();
  if (!hasMedium(scene) && tool === "inclusion") useSession.setState({ tool: "hole" });
  if (!hasMedium(scene) && shape?.list === "features") useSession.setState({ shape: undefined });
});

export function dismiss(notice: Notice): void {
  useSession.setState(({ notices }) => ({ notices: notices.filter((other) => other !== notice) }));
}

/** For edits that have no field of their own to show a refusal beside. */
export function notifyIfRefused(refusal: RefusalData | undefined): boolean {
  if (refusal) notifyInPassing(inPlainWords(refusal, currentScene()));
  return refusal !== undefined;
}

/** Whether tracer particles may move. Someone who asks for less motion gets them only by pressing Play. */
export const useMotion = create(() => ({
  allowed: !globalThis.matchMedia?.("(prefers-reduced-motion: reduce)").matches,
}));
