import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { momentAt, momentOf } from "../../src/features/dates.ts";
import { trainedAs } from "../../targets/cli/pipeline/examples.ts";
import { classifier, load } from "../../targets/entries/packed.ts";
import { featuresOf, read, refusalOf, scratch, tableOf, trainOn } from "../cli/support.js";
import { expectSameBytes, refusal } from "../support/checks.js";

const { write } = scratch();
const SEEDED = { seed: 1, numRuns: 300 };
const between = (min, max) =>
  fc.date({ min: new Date(min), max: new Date(max), noInvalidDate: true });

function plainMoment(date) {
  const [weekday, , month] = date.toUTCString().split(/,? /);
  return { hour: String(date.getUTCHours()), weekday, month };
}

test("the calendar agrees with the engine's over all its range", () => {
  const turns = fc
    .tuple(fc.integer({ min: 1600, max: 2400 }), fc.nat(11), fc.constantFrom(-1, 0))
    .map(([year, month, ms]) => new Date(Date.UTC(year, month) + ms));
  const agrees = (date) => void expect(momentAt(date.getTime())).toEqual(plainMoment(date));
  fc.assert(fc.property(fc.oneof(fc.date({ noInvalidDate: true }), turns), agrees), {
    ...SEEDED,
    numRuns: 2000,
  });
});

const local = (locale, options) => {
  const format = new Intl.DateTimeFormat(locale, { timeZone: "UTC", ...options });
  return (date) => format.format(date);
};
test.each([
  ["ISO 8601", "date", (date) => date.toISOString()],
  ["an offset", "date", (date) => date.toISOString().replace("Z", "+05:30")],
  ["SQL", "date", (date) => date.toISOString().replace("T", " ").slice(0, 19)],
  ["mail", "date", (date) => date.toUTCString()],
  ["Unix seconds", "date", (date) => String(Math.floor(date / 1000))],
  ["Unix milliseconds", "date", (date) => String(date.getTime())],
  ["German", "date", local("de", { dateStyle: "medium", timeStyle: "short" })],
  ["American words", "date", local("en-US", { dateStyle: "full", timeStyle: "long" })],
  ["British words", "date", local("en-GB", { dateStyle: "medium", timeStyle: "medium" })],
  ["American figures", "mdy", local("en-US", { dateStyle: "short", timeStyle: "short" })],
  ["British figures", "dmy", local("en-GB", { dateStyle: "short", timeStyle: "short" })],
])("a time written as in %s is read as its clock showed it", (_, kind, spell) => {
  const agrees = (date) =>
    void expect(momentOf(spell(date), kind, "at")).toEqual(plainMoment(date));
  fc.assert(fc.property(between("1975-01-01", "2068-12-31"), agrees), SEEDED);
});

test.each([
  ["2024-02-29", { weekday: "Thu", month: "Feb" }],
  ["20240229", { weekday: "Thu", month: "Feb" }],
  ["29-Feb-24", { weekday: "Thu", month: "Feb" }],
  ["12:05 am", { hour: "0" }],
  ["23:59:60", { hour: "23" }],
  ...["2023-02-29", "0000-00-00", "25:00", "13:00 PM", "1.2.3", "12 Market 20", "soon"].map(
    (cell) => [cell, undefined],
  ),
])("%s is %o", (cell, moment) => expect(momentOf(cell, "date", "at")).toEqual(moment));

test("a Date, from any realm, has the features of its ISO string in a date field", () => {
  const iso = "2024-03-05T23:10:00.000Z";
  const expected = featuresOf({ at: { hour: "23", weekday: "Tue", month: "Mar" } });
  expect(featuresOf({ at: new Date(iso) })).toEqual(expected);
  expect(featuresOf({ at: runInNewContext(`new Date("${iso}")`) })).toEqual(expected);
  expect(
    featuresOf({ at: iso }, load(classifier({ fields: { at: "date" } }).save()).fields),
  ).toEqual(expected);
  expect(featuresOf({ at: "soon" }, { at: "date" })).toEqual(featuresOf({ at: "soon" }));
  expect(refusal(() => featuresOf({ at: "01/02/2024" }, { at: "date" })).code).toBe(
    "AMBIGUOUS_INPUT",
  );
});

const days = Array.from({ length: 90 }, (_, i) => new Date(Date.UTC(2024, 0, 1 + 3 * i)));
const tableWith = (spell, some = days) =>
  tableOf(some.map((day) => ({ day: spell(day), label: +(day.getUTCDay() % 6 === 0) })));
const iso = (day) => day.toISOString().slice(0, 10);
const [dayFirst, monthFirst] = [local("en-GB"), local("en-US")];

test("a column of dates is learned by weekday, in either order and on both engines", async () => {
  const { model } = await trainOn(write("data", tableWith(iso)));
  expect(
    model
      .top(2)
      .map(({ name }) => name)
      .sort(),
  ).toEqual(["day.weekday=Sat", "day.weekday=Sun"]);
  expect(model.predict({ day: "2031-06-07" })).toBe(true);
  expectSameBytes(
    (await trainOn(write("data", tableWith(iso)), { engine: "js" })).model.save(),
    model.save(),
  );
  for (const spell of [iso, dayFirst, monthFirst]) {
    const { examples, input } = await read(write("data", tableWith(spell)));
    expect(examples).toMatchObject(days.map((day) => featuresOf({ day: iso(day) }, model.fields)));
    expect(examples[1]).toMatchObject(
      featuresOf({ day: spell(days[1]) }, input.modelOptions.fields),
    );
  }
});

test("an order that the file does not show is not guessed, and its flag settles it", async () => {
  const early = days.filter((day) => day.getUTCDate() <= 12);
  const path = write("data", tableWith(dayFirst, early));
  expect((await read(path)).notes).toMatch(/category: day\n.*give --dmy day or --mdy day/);
  const { model } = await trainOn(path, { dmy: ["day"] });
  const [other, reading] = [write("other", tableWith(monthFirst)), { trained: trainedAs(model) }];
  expect((await refusalOf(other, {}, reading)).message).toMatch(/"1\/13\/2024": .* mdy/);
  const { examples } = await read(other, { mdy: ["day"] }, reading);
  expect(examples).toMatchObject(days.map((day) => featuresOf({ day: iso(day) }, model.fields)));
});

test("a column that is said to hold dates gets a note if they cannot be read", async () => {
  const notesOn = async (spell) =>
    (await read(write("data", tableWith(spell)), { date: ["day"] })).notes;
  expect(await notesOn((day) => `2024-W${day.getUTCDate()}`)).toContain(
    '"2024-W1", which is no date',
  );
  expect(await notesOn(iso)).not.toContain("note:");
});
