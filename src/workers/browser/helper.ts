import { expose } from "comlink";
import { helper } from "../helper";
import { holdLifeline } from "./lifeline";

expose(helper);
holdLifeline();
