import { create } from "zustand";
import { quietly } from "../store/saving/autosave-store";
import { useSession } from "../store/session";
import { useView } from "../store/view";
import { usePlayingLesson } from "./layout";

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
  const desk = useSession(({ presentation }) => presentation === "desk");
  const playing = usePlayingLesson();
  return useView(({ controls }) => controls.includes(id)) || (desk && !playing);
}
