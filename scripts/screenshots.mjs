// Retakes the manual's pictures from the built app.
import { withApp } from "./served-app.mjs";

await withApp(async (page, address) => {
  const button = (name) => page.getByRole("button", { name, exact: typeof name === "string" }).first();
  const shoot = async (name) => {
    await page.waitForTimeout(500);
    await page.waitForSelector('.status[data-stale="false"] [data-busy="false"]', {
      state: "attached",
      timeout: 120_000,
    });
    await page.mouse.move(0, 0);
    await page.waitForTimeout(1000);
    await page.screenshot({ path: `docs/images/${name}.png` });
  };
  await page.goto(`${address}#example=twin-channels-one-mode`);
  await shoot("diagnosis");

  await page.goto(`${address}#example=twin-channels`);
  await button("Compare").click();
  await shoot("compare");

  await button("Sweep").click();
  await page.getByLabel("Second variable").selectOption("contrast");
  await page.getByLabel("Second values").fill("1e2, 1e4, 1e6");
  await button(/^Run/).click();
  await shoot("sweep");

  await page.setViewportSize({ width: 1280, height: 720 });
  await page.goto(`${address}?projector#lesson=basis-functions`);
  await button("Next").click();
  await shoot("projector");
});
