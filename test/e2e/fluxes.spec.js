import { expect, linkTo, test } from "./app";

const NONE = { neumann: 0 };
const THIN_CHANNEL = {
  mesh: { coarse: [4, 4], refine: 6 },
  medium: {
    features: [
      {
        shape: {
          type: "channel",
          points: [
            [0, 0.5],
            [1, 0.5],
          ],
          width: 0.05,
        },
        value: 1e4,
      },
    ],
  },
  problem: { type: "diffusion", source: 0, boundary: { left: { dirichlet: 1 }, bottom: NONE, top: NONE } },
  method: { type: "gmsfem" },
};

test("a channel that the cells widen is marked, and its button leads to the exact conductivity", async ({
  app,
  page,
}) => {
  await app.open(linkTo(THIN_CHANNEL));
  const finding = page.locator(".message.fine-grid");
  await expect(finding).toContainText("834");
  await expect(page.locator('[data-mark="unresolved"]').first()).toBeAttached();
  await finding.getByRole("button", { name: "Fit the mesh to the shapes" }).click();
  await expect(page.locator('[data-figure="bracket"]')).toHaveText("500 to 501");
  await expect(finding).toHaveCount(0);
  await page.locator("summary", { hasText: "Fluxes" }).click();
  await expect(page.getByRole("table", { name: "Fluxes" }).getByRole("row", { name: /Right/ })).toContainText(/50[01]/);
});
