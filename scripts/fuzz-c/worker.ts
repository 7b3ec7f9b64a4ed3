import { SANITISED } from "../../bench/lib/c/machines.js";
import { firstFault, play } from "../../bench/lib/c/recording.js";
import { runTrials } from "../fuzz/watch.js";
import { callsOf } from "./trial.js";

// Making the calls runs the library on forgeries too, so that is part of the trial.
await runTrials(
  (trial) => trial,
  (trial) => {
    try {
      const calls = callsOf(trial);
      return firstFault(calls, play(SANITISED, calls)) ?? "sound";
    } catch (error) {
      return String(error);
    }
  },
);
