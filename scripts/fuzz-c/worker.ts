import { SANITISED } from "../../bench/lib/c/machines.js";
import { firstFault, play } from "../../bench/lib/c/recording.js";
import { runTrials } from "../fuzz/watch.js";
import { callsOf } from "./trial.js";

await runTrials(callsOf, (calls) => {
  try {
    return firstFault(calls, play(SANITISED, calls)) ?? "sound";
  } catch (error) {
    return String(error);
  }
});
