import { expect, linkTo, SMALL, test } from "./app";

test("a large error is marked, its edges are blamed, and the fix leaves what it promised", async ({ app, page }) => {
  const points = [
    [0.08, 0.42],
    [0.92, 0.45],
  ];
  const medium = { features: [{ shape: { type: "channel", points, width: 0.03 }, value: 1e4 }] };
  await app.open(linkTo({ ...SMALL, medium, method: { type: "msfem" } }));
  const card = page.locator("[data-verdict]");
  await expect(card).toHaveAttribute("data-verdict", "channel-crosses-edge");
  await expect(app.figure("energy")).toHaveClass("large");
  await expect(card).toContainText(`The energy error is ${await app.figure("energy").textContent()}`);
  await expect(page.locator('[data-mark="suspect"]').first()).toBeAttached();

  const [promised] = /[\d.]+%/.exec(await card.locator("[data-fix=found]").textContent());
  await card.locator("button.primary").click();
  await expect(app.figure("energy")).toHaveText(promised);

  await app.button("Undo").click();
  await app.choose("View", "Solve the fine reference");
  await expect(card).toContainText("The energy error is roughly");
  await expect(card.locator("[data-fix=found]")).toContainText("leaves roughly");
});
