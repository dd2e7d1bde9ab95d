// The device's memory limit. Browsers give no warning before they end a tab that needs too much.
import { limitMemory, memoryLimit } from "../../core/solvers/cost";

/** `deviceMemory` is in GB, rounded to a power of two. Only Chromium tells it. */
type Device = Pick<Navigator, "userAgent" | "maxTouchPoints"> & { deviceMemory?: number };

/** An iPad calls itself a Macintosh, but no Mac has a touch screen. */
export const isIos = ({ userAgent, maxTouchPoints }: Device): boolean =>
  /iPhone|iPad/.test(userAgent) || (/Macintosh/.test(userAgent) && maxTouchPoints > 1);

const HANDHELD_BYTES = 1e9;
/** The system, the browser and the page's own pictures need the rest. */
const SHARE_OF_MEMORY = 3 / 8;

/** The most bytes that a scene may be forecast to need here. */
export function memoryLimitOn(device: Device): number {
  const handheld = isIos(device) || /Android|Mobi/.test(device.userAgent);
  return Math.min(handheld ? HANDHELD_BYTES : Infinity, SHARE_OF_MEMORY * 1e9 * (device.deviceMemory ?? Infinity));
}

export const fitToDevice = () => limitMemory(memoryLimitOn(navigator));

// A worker cannot tell an iPad from a Mac, so it takes the limit from its name, which it has before any message.
export const workerName = (): string => `Mesoscope ${memoryLimit()}`;
export const fitToWorkerName = () => limitMemory(Number(self.name.split(" ")[1]));
