import type { PeopleResult } from "../../people/result.js";
import type { TrainOptions } from "../command.js";
import { commandLines, tableLines, wrapped } from "../plain.js";
import { gainsTable, meansTable } from "./tables.js";
import { BASE_PURPOSE, cautions, commandForBase, method, scope, verdict } from "./wording.js";

export function verdictSentences(result: PeopleResult): string[] {
  return result.comparisons
    .map((comparison) => verdict(comparison, result))
    .map(({ question, headline, detail }) => `${question}: ${headline}. ${detail}`);
}

export function peopleLines(result: PeopleResult, train: TrainOptions): string[] {
  const tables = result.comparisons.flatMap((each) => [meansTable(each, result), gainsTable(each)]);
  return [
    ...tables.flatMap((table) => [...tableLines(table), ""]),
    ...wrapped([`${scope(result)}. ${method(result)}`]),
    "",
    ...wrapped([...verdictSentences(result), ...cautions(result)]),
    ...commandLines(BASE_PURPOSE, commandForBase(result, train)),
  ];
}
