import { expect, linkTo, SMALL, test } from "./app.js";

test("one control asks for an accuracy, and the app shows what was chosen", async ({ app, page }) => {
  await app.open(linkTo({ ...SMALL, method: { type: "cem", modes: 1, layers: 1 } }));
  const error = async () => Number.parseFloat(await app.figure("energy").innerText());
  await expect.poll(error).toBeGreaterThan(5);
  await page.getByRole("combobox", { name: "Accuracy" }).selectOption("0.01");
  await expect(page.getByTestId("chosen")).toContainText(/modes, \d layers, the source corrector/);
  await expect.poll(error).toBeLessThan(1);
  await app.button("Show where").click();
  await expect(page.locator(".panel option:checked", { hasText: "Modes kept" })).toHaveCount(1);
});
