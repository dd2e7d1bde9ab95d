import { type MessagePort, parentPort } from "node:worker_threads";
import { expose } from "comlink";
import nodeEndpoint from "comlink/dist/umd/node-adapter.js";
import { helper } from "../helper";

expose(helper, nodeEndpoint(parentPort as MessagePort));
