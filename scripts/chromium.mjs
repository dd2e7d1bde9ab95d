import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

/** The Chromium that MESOSCOPE_CHROMIUM names, or one on the PATH, or Playwright's own. */
export async function findChromium() {
  const named = process.env.MESOSCOPE_CHROMIUM;
  if (named && !existsSync(named)) throw new Error(`MESOSCOPE_CHROMIUM names ${named}, which does not exist.`);
  const onPath = NAMES.flatMap((name) =>
    (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
  ).find(existsSync);
  return named || onPath || [(await import("@playwright/test")).chromium.executablePath()].find(existsSync);
}

/** Installs Debian's packages, if this is Debian and we may. Returns whether that worked. */
export function installDebianPackages(...names) {
  const asRoot = process.getuid?.() === 0 ? [] : ["sudo", "-n"];
  const apt = (...args) => {
    const [command, ...rest] = [...asRoot, "apt-get", "-qq", ...args];
    execFileSync(command, rest, {
      stdio: ["ignore", "ignore", "inherit"],
      env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
    });
  };
  if (!existsSync("/etc/debian_version")) return false;
  try {
    apt("update");
    apt("install", "-y", "--no-install-recommends", ...names);
    return true;
  } catch {
    return false;
  }
}

/** Chromium heeds only the last such list, so ours must repeat Playwright's. */
const PLAYWRIGHT_DISABLES = [
  "AimEnabled",
  "AvoidCorsURLLoaderRestartOnRedirect",
  "AvoidUnnecessaryBeforeUnloadCheckSync",
  "DestroyProfileOnBrowserClose",
  "HttpsFirstBalancedModeAutoEnable",
  "HttpsUpgrades",
  "LensOverlay",
  "MediaRouter",
  "NetworkTimeServiceQuerying",
  "OptimizationHints",
  "PaintHolding",
  "PreconnectToSearch",
  "SuppressFullscreenFromUnfocusedView",
  "TcpPortRandomizationWin",
  "ThirdPartyStoragePartitioning",
];
/** Even a headless window loads its address bar's popups as pages, which costs about a second. */
const POPUPS = ["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup"];

export async function launchOptions() {
  const executablePath = await findChromium();
  if (!executablePath)
    throw new Error('No Chromium was found. Run "npm run setup -- --browser", or set MESOSCOPE_CHROMIUM.');
  const quiet = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--disable-quic",
    `--disable-features=${[...PLAYWRIGHT_DISABLES, ...POPUPS]}`,
  ];
  // Software WebGL, for machines without a graphics card.
  return { executablePath, args: [...quiet, "--enable-unsafe-swiftshader"] };
}
