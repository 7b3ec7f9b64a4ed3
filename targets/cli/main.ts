import { workerData } from "node:worker_threads";
import { threads } from "./pipeline/blocks/threads.js";

// The reader's second thread starts from this file too, and loads only what it needs.

threads.program = import.meta.url;
if (workerData?.ring)
  import("./pipeline/blocks/segments.js").then(({ helpToRead }) => helpToRead(workerData));
else import("./program.js");
