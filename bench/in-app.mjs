// Opens a scene in the app, from a link.
import { deflateSync } from "node:zlib";
import { withApp } from "../scripts/served-app.mjs";

/** The seconds until the app has the solution, the reference and the verdict. `cpu` counts all of Chromium's processes. */
export const inApp = (scene, build) =>
  withApp(async (page, address) => {
    const session = await page.context().browser().newBrowserCDPSession();
    const cpuTime = async () =>
      (await session.send("SystemInfo.getProcessInfo")).processInfo.reduce((total, own) => total + own.cpuTime, 0);
    const link = `${address}#v1=${deflateSync(JSON.stringify({ mesoscope: 1, scene })).toString("base64url")}`;
    const [cpu, start] = [await cpuTime(), performance.now()];
    await page.goto(link);
    // The app asks before it solves a heavy scene, and says so if it cannot read one.
    const [resting, asking] = [
      page.locator('.status[data-stale="false"] [data-busy="false"]'),
      page.getByRole("button", { name: /^Solve/ }),
    ];
    await resting.or(asking).first().waitFor({ state: "attached", timeout: 600_000 });
    if (await asking.count()) await asking.click();
    await resting.waitFor({ state: "attached", timeout: 600_000 });
    const refusal = page.getByRole("alert");
    if (await refusal.count()) throw new Error(await refusal.first().textContent());
    return { wall: (performance.now() - start) / 1000, cpu: (await cpuTime()) - cpu };
  }, build);
