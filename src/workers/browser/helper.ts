// The script of a helper thread in a browser.
import { expose } from "comlink";
import { helper } from "../helper";
import { fitToWorkerName } from "./device";
import { holdLifeline } from "./lifeline";

fitToWorkerName();
expose(helper);
holdLifeline();
