// Touches as the browser itself gets them, so that it scrolls and cancels pointers as it does on a phone.

/** Moves a finger from a pixel by an offset. It then lifts, or the system takes it, as for an incoming call. */
export async function swipe(page, [x, y], [across, down], ending = "touchEnd") {
  const device = await page.context().newCDPSession(page);
  const send = (type, ...touchPoints) => device.send("Input.dispatchTouchEvent", { type, touchPoints });
  await send("touchStart", { x, y });
  for (let k = 1; k <= 8; k++) await send("touchMove", { x: x + (across * k) / 8, y: y + (down * k) / 8 });
  // A finger that rests before it lifts starts no fling.
  await page.waitForTimeout(120);
  await send(ending);
  await device.detach();
}

/** Brings an element to the middle of the screen, and gives the pixel at these shares of its width and height. */
export async function pixelIn(locator, [across, down] = [0.5, 0.5]) {
  await locator.evaluate((element) => element.scrollIntoView({ block: "center" }));
  const { x, y, width, height } = await locator.boundingBox();
  return [x + across * width, y + down * height];
}
