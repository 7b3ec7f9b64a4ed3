import type { Input } from "../../src/features/input.js";
import type { Classifier } from "../../src/models/classifier.js";
import type { Contribution, Feature } from "../../src/models/explanations.js";
import type { Label } from "../../src/models/labels.js";
import type { PairContribution } from "../../src/models/ranker/explanations.js";
import type { Choice, Ranked, Ranker } from "../../src/models/ranker/ranker.js";
import type { RankerItem } from "../../src/models/ranker/reading.js";
import type { Regressor } from "../../src/models/regressor.js";
import type { Suggester, Suggestion, SuggestOptions } from "../../src/models/suggester.js";
import { type CallOptions, newRequestId } from "./connection.js";
import { type Acknowledgement, RemoteModel } from "./remote-model.js";

// Each call takes the arguments of the library's, and then the options of the request.

type Explained<Each> = { contributions: Each[] };

export interface Prediction<Class extends Label> {
  label: Class;
  /** Of two classes, the positive one's. */
  probability?: number;
  probabilities: { label: Class; probability: number }[];
}

function topRoute(count: number, label?: Label): string {
  return `/top?count=${count}${label === undefined ? "" : `&label=${encodeURIComponent(label)}`}`;
}

/** JSON has no infinity, and a count that is left out means the same. */
function finite(count: number | undefined): number | undefined {
  return count === Number.POSITIVE_INFINITY ? undefined : count;
}

/** The caller may change its list before the answer comes. What is no list, the service refuses. */
function copyOf<Item>(items: readonly Item[]): readonly Item[] {
  return Array.isArray(items) ? [...items] : items;
}

export class RemoteClassifier<Class extends Label = Label> extends RemoteModel<
  Classifier<Class>,
  { input: Input; label: Class; weight?: number }
> {
  learn(
    input: Input,
    label: Class,
    weight?: number,
    options?: CallOptions,
  ): Promise<Acknowledgement> {
    return this.post("/learn", { input, label, weight }, options);
  }

  /** The likeliest label, with the probabilities that would take the library a second call. */
  predict(input: Input, options?: CallOptions): Promise<Prediction<Class>> {
    return this.post("/predict", { input }, options);
  }

  async explain(input: Input, label?: Class, options?: CallOptions): Promise<Contribution[]> {
    return (await this.post<Explained<Contribution>>("/explain", { input, label }, options))
      .contributions;
  }

  async top(
    count = 10,
    label?: Class,
    options?: CallOptions,
  ): Promise<(Feature & { label?: Class })[]> {
    return (await this.get<{ top: Feature[] }>(topRoute(count, label), options)).top;
  }
}

export class RemoteRegressor extends RemoteModel<
  Regressor,
  { input: Input; target: number; weight?: number }
> {
  learn(
    input: Input,
    target: number,
    weight?: number,
    options?: CallOptions,
  ): Promise<Acknowledgement> {
    return this.post("/learn", { input, target, weight }, options);
  }

  async predict(input: Input, options?: CallOptions): Promise<number> {
    return (await this.post<{ value: number }>("/predict", { input }, options)).value;
  }

  async explain(input: Input, options?: CallOptions): Promise<Contribution[]> {
    return (await this.post<Explained<Contribution>>("/explain", { input }, options)).contributions;
  }

  async top(count = 10, options?: CallOptions): Promise<Feature[]> {
    return (await this.get<{ top: Feature[] }>(topRoute(count), options)).top;
  }
}

export class RemoteRanker extends RemoteModel<
  Ranker,
  { context?: Input; item: RankerItem; reward: boolean | number }
> {
  learn(
    context: Input,
    item: RankerItem,
    reward: boolean | number,
    options?: CallOptions,
  ): Promise<Acknowledgement> {
    return this.post("/learn", { context, item, reward }, options);
  }

  async rank<const Item extends RankerItem>(
    context: Input,
    items: readonly Item[],
    count?: number,
    options?: CallOptions,
  ): Promise<Ranked<Item>[]> {
    const asked = copyOf(items);
    const question = { context, items: asked, count: finite(count) };
    const { ranked } = await this.post<{ ranked: Ranked<Item>[] }>("/rank", question, options);
    return ranked.map(({ index, score }) => ({ index, item: asked[index], score }));
  }

  /** Each call draws anew, unless it is given a `nonce`. */
  async choose<const Item extends RankerItem>(
    context: Input,
    items: readonly Item[],
    nonce?: string | number,
    options?: CallOptions,
  ): Promise<Choice<Item>> {
    const asked = copyOf(items);
    const question = {
      context,
      items: asked,
      nonce: nonce ?? options?.requestId ?? newRequestId(),
    };
    const { index, probability } = await this.post<Choice<Item>>("/choose", question, options);
    return { index, item: asked[index], probability };
  }

  async explain(
    context: Input,
    item: RankerItem,
    options?: CallOptions,
  ): Promise<PairContribution[]> {
    return (await this.post<Explained<PairContribution>>("/explain", { context, item }, options))
      .contributions;
  }

  async top(count = 10, options?: CallOptions): Promise<Feature[]> {
    return (await this.get<{ top: Feature[] }>(topRoute(count), options)).top;
  }
}

export class RemoteSuggester<Item extends string = string> extends RemoteModel<
  Suggester<Item>,
  { context?: Input; item: Item }
> {
  learn(context: Input, item: Item, options?: CallOptions): Promise<Acknowledgement> {
    return this.post("/learn", { context, item }, options);
  }

  async suggest(
    context: Input,
    count?: number,
    { prefix, among, ...options }: SuggestOptions & CallOptions = {},
  ): Promise<Suggestion<Item>[]> {
    const listed = among instanceof Set ? [...among] : among;
    const question = { context, count: finite(count), prefix, among: listed };
    return (await this.post<{ suggestions: Suggestion<Item>[] }>("/suggest", question, options))
      .suggestions;
  }

  forget(item: Item, options?: CallOptions): Promise<Acknowledgement> {
    return this.post("/forget", { item }, options);
  }

  async items(options?: CallOptions): Promise<Item[]> {
    return (await this.get<{ items: Item[] }>("/items", options)).items;
  }
}
