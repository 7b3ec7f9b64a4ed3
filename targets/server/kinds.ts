import { fail, show } from "../../src/errors.js";
import type { Input } from "../../src/features/input.js";
import { Classifier } from "../../src/models/classifier.js";
import type { Model } from "../../src/models/model.js";
import { Ranker } from "../../src/models/ranker/ranker.js";
import type { RankerItem } from "../../src/models/ranker/reading.js";
import { Regressor } from "../../src/models/regressor.js";
import { Suggester } from "../../src/models/suggester.js";
import { INPUT_MEMBERS, inputOf, mapExamples, readBody, type Sent } from "./bodies.js";
import type { Call, ModelAction } from "./call.js";
import { EXPLAINED_PAIRS_MAX, PAIRS_MAX, TOP_COUNT_MAX } from "./limits.js";
import { PairLimit } from "./pairs.js";

/** A model as its routes see it. What a read returns is its answer. */
export interface Served {
  kind: "classifier" | "regressor" | "ranker" | "suggester";
  actions: Partial<Record<ModelAction, (call: Call) => unknown>>;
}

const LABELLED = [...INPUT_MEMBERS, "label", "weight"];
const WITH_TARGET = [...INPUT_MEMBERS, "target", "weight"];

function topCount({ count = "10" }: Call): number {
  if (!/^\d+$/.test(count) || Number(count) > TOP_COUNT_MAX) {
    fail("INVALID_OPTION", `count is ${show(count)}: give a whole number up to ${TOP_COUNT_MAX}`);
  }
  return Number(count);
}

function predictions(
  body: Uint8Array,
  members: string[],
  predict: (input: Input) => object,
): object {
  const result = mapExamples(body, members, (sent) => predict(inputOf(sent)));
  return Array.isArray(result) ? { predictions: result } : result;
}

function classify(model: Classifier, input: Input): object {
  const probabilities = Array.from(model.probabilities(input), ([label, probability]) => ({
    label,
    probability,
  }));
  const probability = model.outputs === 1 ? probabilities[1]?.probability : undefined;
  return { label: model.predict(input), probability, probabilities };
}

function classifierActions(model: Classifier): Served["actions"] {
  return {
    learn: ({ body }) =>
      mapExamples(body, LABELLED, (sent) => model.learn(inputOf(sent), sent.label, sent.weight)),
    predict: ({ body }) => predictions(body, LABELLED, (input) => classify(model, input)),
    explain({ body }) {
      const sent = readBody(body, LABELLED);
      return { contributions: model.explain(inputOf(sent), sent.label) };
    },
    top(call) {
      const label = model.classes.find((each) => String(each) === call.label) ?? call.label;
      return { top: model.top(topCount(call), label) };
    },
  };
}

function regressorActions(model: Regressor): Served["actions"] {
  return {
    learn: ({ body }) =>
      mapExamples(body, WITH_TARGET, (sent) =>
        model.learn(inputOf(sent), sent.target, sent.weight),
      ),
    predict: ({ body }) =>
      predictions(body, WITH_TARGET, (input) => ({ value: model.predict(input) })),
    explain: ({ body }) => ({ contributions: model.explain(inputOf(readBody(body, WITH_TARGET))) }),
    top: (call) => ({ top: model.top(topCount(call)) }),
  };
}

function contextOf({ context }: Sent): Input {
  return context === undefined ? {} : context;
}

/** A question's context, once the work of crossing it with these items is known to be allowed. */
function limitedContext(sent: Sent, items: RankerItem[], limit = new PairLimit(PAIRS_MAX)): Input {
  limit.count(contextOf(sent), items);
  return contextOf(sent);
}

/** An item that is more than an id is not sent back: its index says which it is. */
function brief<Placed extends { item: RankerItem }>(placed: Placed): object {
  return typeof placed.item === "object" ? { ...placed, item: undefined } : placed;
}

function rankerActions(model: Ranker): Served["actions"] {
  return {
    learn({ body }) {
      const limit = new PairLimit(PAIRS_MAX);
      mapExamples(body, ["context", "item", "reward"], (sent) =>
        model.learn(limitedContext(sent, [sent.item], limit), sent.item, sent.reward),
      );
    },
    rank({ body }) {
      const sent = readBody(body, ["context", "items", "count"]);
      const context = limitedContext(sent, sent.items);
      return { ranked: model.rank(context, sent.items, sent.count).map(brief) };
    },
    choose({ body }) {
      const sent = readBody(body, ["context", "items", "nonce"]);
      return brief(model.choose(limitedContext(sent, sent.items), sent.items, sent.nonce));
    },
    explain({ body }) {
      const sent = readBody(body, ["context", "item"]);
      const context = limitedContext(sent, [sent.item], new PairLimit(EXPLAINED_PAIRS_MAX));
      return { contributions: model.explain(context, sent.item) };
    },
    top: (call) => ({ top: model.top(topCount(call)) }),
  };
}

function suggesterActions(model: Suggester): Served["actions"] {
  return {
    learn: ({ body }) =>
      mapExamples(body, ["context", "item"], (sent) => model.learn(contextOf(sent), sent.item)),
    forget: ({ body }) => model.forget(readBody(body, ["item"]).item),
    suggest({ body }) {
      const sent = readBody(body, ["context", "count", "prefix", "among"]);
      const { count, prefix, among } = sent;
      return { suggestions: model.suggest(contextOf(sent), count, { prefix, among }) };
    },
    items: () => ({ items: model.items }),
  };
}

/** Nothing for a kind of model that has no routes. */
export function served(model: Model): Served | undefined {
  if (model instanceof Classifier) return { kind: "classifier", actions: classifierActions(model) };
  if (model instanceof Regressor) return { kind: "regressor", actions: regressorActions(model) };
  if (model instanceof Ranker) return { kind: "ranker", actions: rankerActions(model) };
  if (model instanceof Suggester) return { kind: "suggester", actions: suggesterActions(model) };
  return undefined;
}

export function perform(model: Model, call: Call): unknown {
  const { kind, actions } = served(model) ?? fail("IO_FAILED", `${model.method} is not served`);
  const action = actions[call.action as ModelAction];
  if (action) return action(call);
  const known = Object.keys(actions).join(", ");
  return fail(
    "UNSUPPORTED",
    `this key has a ${kind}, which has no ${call.action}: it has ${known}`,
  );
}
