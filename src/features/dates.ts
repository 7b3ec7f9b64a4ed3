import { fail, show } from "../errors.js";

// Dates are read by arithmetic alone: engines differ in what `Date` parses, and hosts in their zone.

/** How a field of dates reads 01/02/2024: not at all, day first, or month first. */
export const DATE_KINDS = ["date", "dmy", "mdy"] as const;
export type DateKind = (typeof DATE_KINDS)[number];

/** What is learned of a date or a time: the record of these categories. */
export type Moment = { hour?: string; weekday?: string; month?: string };

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
/** From that of day 0, 1 January 1970. */
const WEEKDAYS = "Thu Fri Sat Sun Mon Tue Wed".split(" ");
const HOUR_MS = 3_600_000;
const CELL_LENGTH_MAX = 80;
/** As POSIX has it, a year of two digits is from 1969 to 2068. */
const FIRST_SHORT_YEAR = 69;

const CLOCK =
  /(?:^|t|,? +(?:at )?)(\d\d?):([0-5]\d)(?::[0-6]\d(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)? ?[a-z]{0,4} ?(?:[+-]\d\d:?(?:\d\d)?)?(?: \(.*\))?$/;
const DAY =
  /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(\d+|[a-z]+)([-/., ]+)(\d\d?|[a-z]+)(?:st|nd|rd|th)?[-/., ]+(\d+)$/;
const MONTH_NAME =
  /^(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|(?:nov|dec)(?:ember)?)$/;

export function isDateKind(kind: unknown): kind is DateKind {
  return DATE_KINDS.includes(kind as DateKind);
}

/** Days from 1970 to the start of a month, where month 13 is the next year's first. */
function daysBefore(year: number, month: number): number {
  // Years that start in March end in their leap day, and five of their months have 153 days.
  const years = month > 2 ? year : year - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  const daysSinceMarch = Math.floor((153 * ((month + 9) % 12) + 2) / 5);
  const daysFromYearZeroTo1970 = 719_468;
  return 365 * years + leapDays + daysSinceMarch - daysFromYearZeroTo1970;
}

function dayOf(year: number, month: number, day: number): Moment | undefined {
  const days = daysBefore(year, month) + day - 1;
  if (!(month >= 1 && month <= 12 && day >= 1 && days < daysBefore(year, month + 1))) return;
  return { weekday: WEEKDAYS[((days % 7) + 7) % 7], month: MONTHS[month - 1] };
}

/** In UTC, from the milliseconds since 1970. */
export function momentAt(time: number): Moment {
  const hours = Math.floor(time / HOUR_MS);
  const days = Math.floor(hours / 24);
  // An average year is off by a day or two at most, so this year is never too late.
  let year = 1969 + Math.floor(days / 365.2425);
  let month = 1;
  while (daysBefore(year + 1, 1) <= days) year++;
  while (daysBefore(year, month + 1) <= days) month++;
  const day = days - daysBefore(year, month) + 1;
  return { hour: String(hours - 24 * days), ...dayOf(year, month, day) };
}

function monthOf(written: string): number {
  if (!MONTH_NAME.test(written)) return Number(written);
  return 1 + MONTHS.findIndex((name) => written.startsWith(name.toLowerCase()));
}

/** A day as it reads with the day first and with the month first: one object if it has one reading. */
function readingsOf(written: string): (Moment | undefined)[] {
  const [, first, separator, second, last] = DAY.exec(written) ?? [];
  const only = (day: Moment | undefined): (Moment | undefined)[] => [day, day];
  if (!first) return [];
  if (/^\d{4}$/.test(first)) return only(dayOf(Number(first), monthOf(second), Number(last)));
  if (last.length !== 2 && last.length !== 4) return [];
  const century = last.length === 4 ? 0 : Number(last) < FIRST_SHORT_YEAR ? 2000 : 1900;
  const dayFirst = dayOf(century + Number(last), monthOf(second), Number(first));
  const monthFirst = dayOf(century + Number(last), monthOf(first), Number(second));
  const isPlain = /[a-z]/.test(first + second) || Number(first) === Number(second);
  if (isPlain) return only(dayFirst ?? monthFirst);
  return separator[0] === "." ? only(dayFirst) : [dayFirst, monthFirst];
}

/**
 * A trimmed cell with the day read first, and with the month. A reading that fails is `undefined`,
 * and a cell that can be read in only one way gives the same object twice. A time is taken as the
 * clock showed it, whatever zone follows.
 */
export function readMoment(cell: string): (Moment | undefined)[] {
  if (cell.length > CELL_LENGTH_MAX) return [];
  // Browsers put a narrow space before PM.
  const written = cell.toLowerCase().replace(/[\u00a0\u202f]/g, " ");
  const clock = CLOCK.exec(written);
  if (!clock) return readingsOf(written.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3"));
  const [shown, half] = [Number(clock[1]), clock[3]];
  if (shown > (half ? 12 : 23)) return [];
  const hour = String(half ? (shown % 12) + (half === "p" ? 12 : 0) : shown);
  const timeAlone: Moment = {};
  const days = clock.index > 0 ? readingsOf(written.slice(0, clock.index)) : [timeAlone, timeAlone];
  for (const day of days) if (day) day.hour = hour;
  return days;
}

/** `undefined` for a cell that is no date. One that is in doubt or in the other order is refused. */
export function momentOf(cell: string, kind: DateKind, field: string): Moment | undefined {
  if (/^\d{9,10}(?:\.\d+)?$/.test(cell)) return momentAt(1000 * Number(cell));
  if (/^\d{12,13}$/.test(cell)) return momentAt(Number(cell));
  const [dayFirst, monthFirst] = readMoment(cell);
  if (dayFirst === monthFirst) return dayFirst;
  const isInDoubt = dayFirst && monthFirst;
  const ordered = kind === "dmy" ? dayFirst : monthFirst;
  const moment = kind === "date" ? !isInDoubt && (dayFirst ?? monthFirst) : ordered;
  if (moment) return moment;
  const order = isInDoubt ? "dmy or mdy" : dayFirst ? "dmy" : "mdy";
  return fail(
    "AMBIGUOUS_INPUT",
    `field ${show(field)} is ${show(cell)}: write the year first, or give the field the kind ${order} (--${order.replace("or ", "or --")} for a file)`,
  );
}
