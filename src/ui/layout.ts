// Where the parts of the screen go, which depends on the window's size and on the side bars that are folded away.

import { create } from "zustand";
import { useScene } from "../store/editing/scene";
import { quietly } from "../store/helpers";
import { useAtDesk, useSession } from "../store/session";
import { useLesson } from "../store/teaching/lesson";
import { useView } from "../store/view";

/**
 * - `wide` has three columns: the controls, the pictures and the inspector.
 * - `stacked` has the inspector under the pictures, for an embedded page, a 4:3 projector or an upright tablet.
 * - `column` is one scrolling column, for an upright phone.
 */
export type Layout = "wide" | "stacked" | "column";

export type Side = "controls" | "inspector";

const windowSize = () => ({ width: document.documentElement.clientWidth, height: innerHeight });

export const useWindow = create(windowSize);
addEventListener("resize", () => useWindow.setState(windowSize()));

/** The sizes below are in pixels at the desk. A projector's larger type needs this much more room. */
const PROJECTOR_SCALE = 1.3;

/** A window lower than this has room for nothing under the pictures. */
const LOW = 460;

function useRoom() {
  const { width, height } = useWindow();
  const scale = useSession(({ presentation }) => (presentation === "projector" ? PROJECTOR_SCALE : 1));
  return { width: width / scale, height: height / scale };
}

export function useLayout(): Layout {
  const { width, height } = useRoom();
  if (width < 560) return "column";
  return width < 1000 && height >= LOW && width < 1.6 * height ? "stacked" : "wide";
}

const usePanelCount = (): number =>
  useView(({ mode, layout, compare }) => (mode === "compare" ? compare.variants.length : layout));

/** Four pictures of a domain that is this many times as high as wide stand in one row. */
const TALL = 1.5;

/** Where height is scarcer than width, the drawing tools stand beside the pictures. */
export function useToolsBeside(): boolean {
  const { width, height } = useRoom();
  const tall = useScene(({ scene: { domain } }) => domain.size[1] >= TALL * domain.size[0]);
  const inOneRow = usePanelCount() > 2 && tall && height >= LOW;
  return useLayout() === "wide" && width > 1.45 * height && !inOneRow;
}

export const usePlayingLesson = (): boolean => useLesson(({ lesson, recording }) => lesson !== undefined && !recording);

/** A phone, either way up. */
export function useCramped(): boolean {
  const { height } = useRoom();
  return useLayout() === "column" || height < LOW;
}

/** What the person has folded or unfolded. */
const useFolds = create<Partial<Record<Side, boolean>>>(() => ({}));

export const fold = (side: Side, folded: boolean) => useFolds.setState({ [side]: folded });

/** At a desk too narrow for three columns the inspector starts folded. A lesson shows it only if its step needs it. */
export function useFolded(side: Side): boolean {
  const [chosen, layout, { width }, playing] = [useFolds()[side], useLayout(), useRoom(), usePlayingLesson()];
  const desk = useAtDesk();
  // The other modes have their settings there.
  const exploring = useView(({ mode }) => mode === "explore");
  if (layout === "column") return false;
  return chosen ?? (side === "inspector" && layout === "wide" && width < 900 && desk && exploring && !playing);
}

/** Whether charts go beside the panels, at the top of the right column, since below they would shrink them. */
export function useChartsBeside(): boolean {
  const [layout, { height }, folded, panels] = [useLayout(), useRoom(), useFolded("inspector"), usePanelCount()];
  return layout === "wide" && (height < LOW || (panels > 2 && height < 840 && !folded));
}

const THEME_KEY = "mesoscope.theme";
const prefersDark = () => matchMedia("(prefers-color-scheme: dark)").matches;

export const useTheme = create(() => ({
  dark: (quietly(() => localStorage.getItem(THEME_KEY)) ?? (prefersDark() ? "dark" : "light")) === "dark",
}));

export function setDark(dark: boolean): void {
  useTheme.setState({ dark });
  quietly(() => localStorage.setItem(THEME_KEY, dark ? "dark" : "light"));
}

export function setProjector(on: boolean): void {
  useSession.setState({ presentation: on ? "projector" : "desk", tool: "select", shape: undefined });
  // The address remembers it, so that a reload in front of a class comes back as it was.
  window.history.replaceState(null, "", `${location.pathname}${on ? "?projector" : ""}${location.hash}`);
  if (!on && document.fullscreenElement) void document.exitFullscreen();
}

export function toggleFullScreen(): void {
  const change = document.fullscreenElement
    ? document.exitFullscreen()
    : document.documentElement.requestFullscreen?.();
  change?.catch(() => undefined);
}

/** Whether a part of the screen shows: always at the desk, but in a lesson or before a class only if it was chosen. */
export function useShown(id: "inspector" | "diagnosis"): boolean {
  const desk = useAtDesk();
  const playing = usePlayingLesson();
  return useView(({ controls }) => controls.includes(id)) || (desk && !playing);
}
