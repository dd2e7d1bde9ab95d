// Firefox and WebKitGTK as Debian ships them. Playwright drives only its own patched builds, so these go by WebDriver.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { installDebianPackages } from "./chromium.mjs";

const pathOf = (command) => spawnSync("which", [command], { encoding: "utf8" }).stdout.trim();

/** Mesa gives both browsers WebGL without a graphics card, and libavcodec gives Firefox H.264. */
const PACKAGES = [
  "firefox-esr",
  "webkit2gtk-driver",
  "xvfb",
  "libgl1-mesa-dri",
  "libegl1",
  "libgles2",
  "libavcodec-extra",
];

export function installBrowsers() {
  if (["firefox-esr", "WebKitWebDriver", "Xvfb"].every(pathOf)) return;
  console.error("Installing Firefox and WebKitGTK.");
  if (!installDebianPackages(...PACKAGES)) throw new Error(`Install Debian's packages ${PACKAGES.join(", ")}.`);
}

/** Neither browser has WebGL without a display. */
export async function startDisplay() {
  const server = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", "1440x1000x24", "-nolisten", "tcp"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  const number = String(await once(server.stdout, "data", { signal: AbortSignal.timeout(30_000) })).trim();
  return { env: { ...process.env, DISPLAY: `:${number}`, LIBGL_ALWAYS_SOFTWARE: "1" }, stop: () => server.kill() };
}

/** Firefox would call home for updates, settings and telemetry. The app is at a numeric address, and needs no DNS. */
const QUIET_FIREFOX = {
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
  "app.normandy.enabled": false,
  "browser.region.update.enabled": false,
  "browser.safebrowsing.malware.enabled": false,
  "browser.safebrowsing.phishing.enabled": false,
  "datareporting.healthreport.uploadEnabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "dom.push.connection.enabled": false,
  "extensions.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
};

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

const PATIENCE_MS = 90_000;

/** Tries until a program that has just started is listening. */
async function whenListening(connectToIt) {
  for (const end = Date.now() + PATIENCE_MS; ; await sleep(200)) {
    try {
      return await connectToIt();
    } catch (error) {
      if (Date.now() > end) throw error;
    }
  }
}

/** Starts a program in a group of its own, and returns the way to end it with all its children. */
function start(command, args, env) {
  const child = spawn(command, args, { env, stdio: "ignore", detached: true });
  const ended = once(child, "exit");
  return async () => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, "SIGKILL");
    await ended;
  };
}

/** Debian has no geckodriver. Firefox itself takes WebDriver's commands through Marionette, as "length:JSON" on a socket. */
async function connectToFirefox(env, later) {
  const [port, profile] = [await freePort(), mkdtempSync(join(tmpdir(), "mesoscope-firefox-"))];
  later(() => rmSync(profile, { recursive: true, force: true, maxRetries: 5 }));
  const preferences = Object.entries({ ...QUIET_FIREFOX, "webgl.force-enabled": true, "marionette.port": port });
  const lines = preferences.map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`);
  writeFileSync(join(profile, "user.js"), lines.join(""));
  // Without this variable a released Firefox ignores "services.settings.server".
  const quiet = { ...env, MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" };
  later(start("firefox-esr", ["--marionette", "--no-remote", "--profile", profile], quiet));
  const socket = await whenListening(async () => {
    const attempt = connect(port, "127.0.0.1");
    await once(attempt, "connect");
    return attempt;
  });
  later(() => socket.destroy());
  socket.setTimeout(PATIENCE_MS, () => socket.destroy());
  const chunks = socket[Symbol.asyncIterator]();
  let unread = Buffer.alloc(0);
  async function receive() {
    for (;;) {
      const colon = unread.indexOf(":");
      const end = colon + 1 + Number(unread.subarray(0, colon));
      if (colon > 0 && unread.length >= end) {
        const message = JSON.parse(unread.subarray(colon + 1, end));
        unread = unread.subarray(end);
        return message;
      }
      const { value, done } = await chunks.next();
      if (done) throw new Error("Firefox closed the connection.");
      unread = Buffer.concat([unread, value]);
    }
  }
  let count = 0;
  async function send({ name }, body = {}) {
    const text = JSON.stringify([0, ++count, `WebDriver:${name}`, body]);
    socket.write(`${Buffer.byteLength(text)}:${text}`);
    const [, , fault, result] = await receive();
    if (fault) throw new Error(`${fault.error}: ${fault.message}`);
    return result?.value;
  }
  // The first message is a greeting.
  await receive();
  await send({ name: "NewSession" });
  return send;
}

/** WebKitGTK has a driver, which takes the commands over HTTP. Its MiniBrowser makes no requests of its own. */
async function connectToWebKit(env, later) {
  const port = await freePort();
  later(start("WebKitWebDriver", [`--port=${port}`], env));
  async function call(path, body) {
    const request = {
      method: body ? "POST" : "GET",
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(PATIENCE_MS),
    };
    const { value } = await (await fetch(`http://127.0.0.1:${port}${path}`, request)).json();
    if (value?.error) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }
  await whenListening(() => call("/status"));
  const { sessionId } = await call("/session", { capabilities: {} });
  return ({ path }, body) => call(`/session/${sessionId}/${path}`, body);
}

export const BROWSERS = { Firefox: connectToFirefox, WebKit: connectToWebKit };

/** WebDriver's commands, by their names in Marionette and their paths in HTTP. */
const COMMANDS = {
  resize: { name: "SetWindowRect", path: "window/rect" },
  navigate: { name: "Navigate", path: "url" },
  execute: { name: "ExecuteScript", path: "execute/sync" },
  act: { name: "PerformActions", path: "actions" },
  screenshot: { name: "TakeScreenshot", path: "screenshot" },
};

/** Starts one of `BROWSERS`, calls `work` with it, and leaves nothing running. */
export async function withBrowser(name, env, work) {
  const cleanUps = [];
  try {
    const send = await BROWSERS[name](env, (cleanUp) => cleanUps.unshift(cleanUp));
    await send(COMMANDS.resize, { width: 1366, height: 900 });
    const moveTo = ([x, y]) => ({ type: "pointerMove", x: Math.round(x), y: Math.round(y), duration: 50 });
    return await work({
      goto: (url) => send(COMMANDS.navigate, { url }),
      evaluate: (script, argument = null) =>
        send(COMMANDS.execute, { script: `return (${script})(arguments[0])`, args: [argument] }),
      drag([first, ...rest]) {
        const [down, up] = ["pointerDown", "pointerUp"].map((type) => ({ type, button: 0 }));
        const actions = [moveTo(first), down, ...rest.map(moveTo), up];
        return send(COMMANDS.act, { actions: [{ type: "pointer", id: "mouse", actions }] });
      },
      screenshot: async () => Buffer.from(await send(COMMANDS.screenshot), "base64"),
    });
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}
