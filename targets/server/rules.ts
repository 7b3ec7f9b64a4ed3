import { fail, KilolearnError, show } from "../../src/errors.js";
import { isRecord } from "../../src/features/input.js";
import { requireOptionsObject } from "../../src/memory/blueprint.js";
import { flag, readOption, whole } from "../../src/memory/options.js";
import type { ClassifierOptions } from "../../src/models/option-types.js";
import {
  IDLE_SECONDS_MAX,
  REQUEST_IDS_DEFAULT,
  REQUEST_IDS_MAX,
  REQUESTS_PER_MINUTE_MAX,
} from "./limits.js";
import { ModelRules } from "./model-rules.js";
import { recordBytes } from "./record.js";

export interface ServiceOptions {
  /**
   * What each key's model is made with: a classifier, unless it has `regression: true` or the
   * `method` "ranker" or "suggester". A `base` is held once, for all keys.
   */
  model?: ClassifierOptions;
  /** The same for keys that start with a name, such as "feed:". The longest name that fits counts. */
  models?: Record<string, ClassifierOptions>;
  /** Moves models that were built on another base to this one, where they would be refused. */
  rebase?: boolean;
  /** How many of its latest request ids a key remembers, at 24 bytes each. 128 by default. */
  requestIdsMax?: number;
  /** The origins whose pages may call, such as "https://example.com", or "*" for all. None by default. */
  origins?: readonly string[];
  /** A path before `/models`, such as "/api". */
  prefix?: string;
  /** Deletes a key this long after its last update. Reads do not count, since they store nothing. */
  idleSeconds?: number;
  /** The most requests that one key may have in any minute. */
  requestsPerMinute?: number;
}

const OPTION_NAMES = [
  "model",
  "models",
  "rebase",
  "requestIdsMax",
  "origins",
  "prefix",
  "idleSeconds",
  "requestsPerMinute",
];

const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[a-z\d_.:[\]-]+$/;
const PREFIX = /^(\/\.*[\w~-][\w.~-]*)*\/?$/;

/** As a browser writes it, because they are compared as text. Apps have schemes of their own. */
function isOrigin(given: unknown): boolean {
  if (typeof given !== "string" || !ORIGIN.test(given)) return false;
  return !/^https?:/.test(given) || (URL.canParse(given) && new URL(given).origin === given);
}

function readOrigins(origins: readonly string[] = []): string[] {
  if (!Array.isArray(origins)) fail("INVALID_OPTION", `origins is ${show(origins)}: give an array`);
  for (const origin of origins) {
    if (origin === "*" || isOrigin(origin)) continue;
    fail(
      "INVALID_OPTION",
      `origins holds ${show(origin)}: give "*", or one like "https://example.com", in lower case and with no path or default port`,
    );
  }
  return [...origins];
}

function readPrefix(prefix = ""): string {
  if (typeof prefix === "string" && PREFIX.test(prefix)) return prefix.replace(/\/$/, "");
  return fail(
    "INVALID_OPTION",
    `prefix is ${show(prefix)}: give a path like "/api/v1", of letters, digits and . _ ~ -`,
  );
}

function readLimit(name: string, given: unknown, most: number): number {
  return readOption(whole(name, Number.POSITIVE_INFINITY, 1, most), given);
}

type Group = [keyStart: string, rules: ModelRules];

function readGroup(keyStart: string, options: ClassifierOptions, rebase: boolean): Group {
  try {
    if (keyStart === "") fail("INVALID_OPTION", "the name is empty: give these options as model");
    return [keyStart, new ModelRules(options, rebase)];
  } catch (error) {
    if (!(error instanceof KilolearnError)) throw error;
    return fail(error.code, `in models[${show(keyStart)}], ${error.message}`);
  }
}

/** Longest name first. */
function readGroups({ model, models = {}, rebase }: ServiceOptions): Group[] {
  if (!isRecord(models)) {
    fail("INVALID_OPTION", `models is ${show(models)}: map the starts of keys to models' options`);
  }
  const moves = readOption(flag("rebase", false), rebase) === 1;
  const groups = Object.entries(models).map(([start, each]) => readGroup(start, each, moves));
  if (model !== undefined || groups.length === 0) {
    groups.push(["", new ModelRules(model === undefined ? {} : model, moves)]);
  }
  return groups.sort(([a], [b]) => b.length - a.length);
}

/** A service's options, checked at start-up. A limit that was not given is infinite. */
export class ServiceRules {
  readonly requestIdsMax: number;
  readonly origins: string[];
  readonly prefix: string;
  readonly idleMs: number;
  readonly requestsPerMinute: number;
  readonly #groups: Group[];

  constructor(options: ServiceOptions) {
    requireOptionsObject(options);
    for (const name of Object.keys(options).filter((each) => !OPTION_NAMES.includes(each))) {
      fail(
        "INVALID_OPTION",
        `there is no option "${name}": a service takes ${OPTION_NAMES.join(", ")}, and a model's options go in model`,
      );
    }
    this.#groups = readGroups(options);
    this.requestIdsMax = readOption(
      whole("requestIdsMax", REQUEST_IDS_DEFAULT, 1, REQUEST_IDS_MAX),
      options.requestIdsMax,
    );
    this.origins = readOrigins(options.origins);
    this.prefix = readPrefix(options.prefix);
    this.idleMs = 1000 * readLimit("idleSeconds", options.idleSeconds, IDLE_SECONDS_MAX);
    this.requestsPerMinute = readLimit(
      "requestsPerMinute",
      options.requestsPerMinute,
      REQUESTS_PER_MINUTE_MAX,
    );
  }

  get recordBytesMax(): number {
    const budgets = this.#groups.map(([, rules]) => rules.budgetBytes);
    return recordBytes(this.requestIdsMax, Math.max(...budgets));
  }

  modelOf(key: string): ModelRules {
    const group = this.#groups.find(([start]) => key.startsWith(start));
    if (group) return group[1];
    const starts = this.#groups.map(([start]) => show(start)).join(", ");
    return fail("MALFORMED_INPUT", `the key is ${show(key)}: give one that starts with ${starts}`);
  }
}
