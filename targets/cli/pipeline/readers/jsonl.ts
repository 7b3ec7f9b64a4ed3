import { show } from "../../../../src/errors.js";
import { FIELD_KINDS } from "../../../../src/features/fields.js";
import { flagFor } from "../../../../src/formats/doubts.js";
import type { Column } from "../../../../src/formats/inference.js";
import { JsonLinesReader, KeySurvey, parseRecord } from "../../../../src/formats/jsonl.js";
import { saveColumns, tableSourceOf } from "../../../../src/formats/saved-columns.js";
import { within } from "../../system/failures.js";
import { readRows, sampleOf } from "../rows/split.js";
import { LATE_VALUES, lookAhead } from "./look-ahead.js";
import { choosePlan } from "./plan.js";
import type { OpenReader, ReaderRequest, SavedInput } from "./request.js";

/** The keys that flags name, and that may yet appear in the part of the file not looked at. */
function awaitedKeys({ options, raise }: ReaderRequest, seen: Column[]): Column[] {
  const names = new Set(seen.map(({ name }) => name.toLowerCase()));
  const references = new Set(FIELD_KINDS.flatMap((kind) => options[kind] ?? []));
  const awaited = [...references].filter(
    (name) => !names.has(name.toLowerCase()) && !/^\d+$/.test(name),
  );
  for (const name of awaited) {
    raise({ level: "possible", text: `no row looked at has ${show(name)}: check its spelling` });
  }
  return awaited.map((name) => ({ name, values: [], isLate: true }));
}

/** The flags that made a model may be given again, whatever keys this file has. */
function repeatedKeys(
  { options }: ReaderRequest,
  { fields }: SavedInput,
  seen: Column[],
): Column[] {
  const names = new Set(seen.map(({ name }) => name));
  return Object.keys(fields)
    .filter((name) => !names.has(name) && options[fields[name]]?.includes(name))
    .map((name) => ({ name, values: [] }));
}

async function findKeys(request: ReaderRequest): Promise<Column[]> {
  const { file, saved } = request;
  const sample = await sampleOf(readRows(file, request.access));
  const survey = new KeySurvey();
  for (const { text } of sample) survey.add(text);
  if (survey.columns.length === 0) {
    within(`${file.name}:${sample[0].line}`, () => parseRecord(sample[0].text));
  }
  if (saved) return [...survey.columns, ...repeatedKeys(request, saved, survey.columns)];
  const early = new Set(survey.columns.filter(({ values }) => values.length > 0));
  const lastLine = sample[sample.length - 1].line;
  const isWhole = await lookAhead(readRows(file, "look"), ({ text, line }) => {
    if (line > lastLine) survey.add(text, LATE_VALUES);
    return false;
  });
  const { columns } = survey;
  for (const column of columns) {
    column.isLate = !early.has(column) && (!isWhole || column.values.length > 0);
  }
  return isWhole ? columns : [...columns, ...awaitedKeys(request, columns)];
}

export async function openJsonLines(request: ReaderRequest): Promise<OpenReader> {
  const { file, saved, raise } = request;
  const columns = await findKeys(request);
  const plan = choosePlan(request, columns, "json", "JSON Lines");
  const toSave = saveColumns(columns, plan, "json");
  const planned = plan.names.map((name, i) => [name, plan.kinds[i]]).filter(([, kind]) => kind);
  const fields = saved ? { ...saved.fields, ...Object.fromEntries(planned) } : toSave.fields;
  const rules = { fields, keepsDigits: !!tableSourceOf(saved ?? toSave)?.digits };
  const onNewKey = (key: string): void =>
    raise({
      level: "likely",
      text: `${show(key)} first appears after the rows looked at, so it is read as categories: for words, try ${flagFor("text", key)}`,
    });
  const personPlan = { ...plan, label: plan.person ?? -1 };
  return {
    reader: new JsonLinesReader(plan, saved ? rules : { ...rules, onNewKey }),
    rows: (access) => readRows(file, access),
    columns: toSave,
    personReader: new JsonLinesReader(personPlan, { fields, keepsDigits: true }),
  };
}
