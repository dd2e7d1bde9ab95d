import { registerSW } from "virtual:pwa-register";
import { notify } from "../store/session";

/** The service worker looks here for files that its own version does not have. vite.config.ts names it too. */
const EARLIER_FILES = "mesoscope-earlier";
/** Every open tab holds this lock, which is how they are counted. */
const OPEN_TAB = "mesoscope.tab";

/** A new version deletes the old one's files, which tabs that have not been updated still load on demand. */
async function keepFilesForOtherTabs(): Promise<void> {
  const earlier = await caches.open(EARLIER_FILES);
  const { scope } = await navigator.serviceWorker.ready;
  for (const name of (await caches.keys()).filter((name) => name.endsWith(scope))) {
    const cache = await caches.open(name);
    for (const request of await cache.keys()) {
      const response = request.url.includes("/assets/") && (await cache.match(request));
      if (response) await earlier.put(request, response);
    }
  }
}

async function countThisTab(): Promise<void> {
  await navigator.locks.request(OPEN_TAB, { ifAvailable: true }, (alone) => alone && caches.delete(EARLIER_FILES));
  await navigator.locks.request(OPEN_TAB, { mode: "shared" }, () => new Promise(() => undefined));
}

async function updateThisTab(activate: () => Promise<void>): Promise<void> {
  const { waiting } = await navigator.serviceWorker.ready;
  // Another tab may have brought the new version in already.
  if (!waiting) return location.reload();
  // Without room for the old files, other tabs fetch them or ask to be reloaded. That is no reason not to update.
  await keepFilesForOtherTabs().catch(() => undefined);
  waiting.addEventListener("statechange", () => waiting.state === "activated" && location.reload());
  await activate();
}

/** Stores the whole app for use without a network. A tab takes a new version only when asked to, never mid-lecture. */
export function keepForOffline(): void {
  if (!navigator.serviceWorker) return;
  void countThisTab().catch(() => undefined);
  const activate = registerSW({
    immediate: true,
    // Left out, every tab would reload as soon as one of them updates.
    onNeedReload: () => undefined,
    onNeedRefresh: () =>
      notify("A new version of Mesoscope is ready. Your work is kept.", {
        label: "Update now",
        run: () => void updateThisTab(activate),
      }),
  });
}
