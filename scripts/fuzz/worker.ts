import { inputOf, judge } from "./trial.js";
import { runTrials } from "./watch.js";

await runTrials(inputOf, ({ form, bytes }) => judge(form, bytes));
