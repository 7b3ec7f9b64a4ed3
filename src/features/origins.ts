import { eachWord, spell, Text } from "./text.js";

/** Where some of an example's features came from: one value of one field. */
export interface Origin {
  /** The field's dotted path, or `undefined` for tokens and words outside any field. */
  field: string | undefined;
  /** A quantity, a category or token, or words. A missing value has no origin. */
  value: number | string | Text;
  /** The feature's id, or for words the scope of their ids. */
  id: number;
}

/** Is told the name of each feature it wants. Names are only put together for those. */
export interface NameListener {
  wants(id: number): boolean;
  hear(id: number, name: string): void;
}

/** `start` and `end` are a word's place in its text. */
type Visit = (id: number, origin: Origin, start: number, end: number) => void;

function nameOf({ field, value }: Origin, start: number, end: number): string {
  if (typeof value === "number") return field as string;
  const isWord = value instanceof Text;
  const token = isWord ? spell(value.content, start, end) : value;
  return field === undefined ? token : `${field}${isWord ? ":" : "="}${token}`;
}

/** What the encoder saw in an input, so that nothing has to read the user's object twice. */
export class Origins {
  count = 0;
  /** Entries from `count` on are kept for reuse. */
  readonly list: Origin[] = [];

  add(field: string | undefined, value: Origin["value"], id: number): void {
    const origin = this.list[this.count++];
    if (!origin) this.list.push({ field, value, id });
    else {
      origin.field = field;
      origin.value = value;
      origin.id = id;
    }
  }

  /** Visits each feature with its origin, in the input's order. A word may come more than once. */
  eachFeature(visit: Visit): void {
    for (let i = 0; i < this.count; i++) {
      const origin = this.list[i];
      if (origin.value instanceof Text) {
        eachWord(origin.value.content, origin.id, (id, start, end) =>
          visit(id >>> 0, origin, start, end),
        );
      } else visit(origin.id >>> 0, origin, 0, 0);
    }
  }

  tellNames(listener: NameListener): void {
    this.eachFeature((id, origin, start, end) => {
      if (listener.wants(id)) listener.hear(id, nameOf(origin, start, end));
    });
  }
}
