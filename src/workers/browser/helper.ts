import { expose } from "comlink";
import { helper } from "../helper";
import { fitToWorkerName } from "./device";
import { holdLifeline } from "./lifeline";

fitToWorkerName();
expose(helper);
holdLifeline();
