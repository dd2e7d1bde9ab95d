import { registerSW } from "virtual:pwa-register";
import { notify } from "../store/session";

/** Stores the whole app for use without a network. A new version waits until it is wanted, never mid-lecture. */
export function keepForOffline(): void {
  const update = registerSW({
    immediate: true,
    onNeedRefresh: () =>
      notify("A new version of Mesoscope is ready. Your work is kept.", {
        label: "Update now",
        run: () => void update(),
      }),
  });
}
