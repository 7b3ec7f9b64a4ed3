import { bytesOf, copyOf, type PlacedExample } from "./examples.js";

/** People are dealt into this many groups, and each group has a base that learns all but them. */
export const GROUPS = 3;
const PEOPLE_MAX = 10000;
/** The most of a person's later examples that are kept to test on. */
export const LATER_MAX = 300;

/** What is kept of a person's examples, which arrive in random order. */
export class Person {
  readonly name: string;
  readonly group: number;
  examples = 0;
  heldBytes = 0;
  /** By position. */
  private earliest: PlacedExample[] = [];
  /** The first to arrive, and so a random sample. */
  private sample: PlacedExample[] = [];

  constructor(name: string, group: number) {
    this.name = name;
    this.group = group;
  }

  hold(given: PlacedExample, earliestMax: number): void {
    const { earliest, sample } = this;
    const isEarly = given.position < (earliest[earliestMax - 1]?.position ?? Infinity);
    const isSampled = sample.length < earliestMax + LATER_MAX;
    if (!isEarly && !isSampled) return;
    const example = copyOf(given);
    this.heldBytes += (Number(isEarly) + Number(isSampled)) * bytesOf(example);
    if (isSampled) sample.push(example);
    if (!isEarly) return;
    const next = earliest.findIndex(({ position }) => position > example.position);
    earliest.splice(next < 0 ? earliest.length : next, 0, example);
    for (const pushedOut of earliest.splice(earliestMax)) this.heldBytes -= bytesOf(pushedOut);
  }

  release(): void {
    [this.earliest, this.sample, this.heldBytes] = [[], [], 0];
  }

  /** The person's first examples in their order, and a sample of all that come after them. */
  split(count: number): { first: PlacedExample[]; later: PlacedExample[] } {
    const first = this.earliest.slice(0, count);
    const later = this.sample.filter(({ position }) => position > first[count - 1].position);
    return { first, later: later.slice(0, LATER_MAX) };
  }
}

/** The people of the data, in bounded memory. Those who arrive last make way when it is full. */
export class Roster {
  readonly people = new Map<string, Person>();
  hasMorePeople = false;
  /** Those whose examples are kept, in the order of their arrival. */
  readonly held: Person[] = [];
  private heldBytes = 0;
  private isFull = false;
  private readonly earliestMax: number;
  private readonly memory: number;

  constructor(earliestMax: number, memory: number) {
    this.earliestMax = earliestMax;
    this.memory = memory;
  }

  /** Returns the group whose base must not learn the example, if there is one. */
  add(name: string, example: PlacedExample): number | undefined {
    const person = this.people.get(name) ?? this.admit(name);
    if (!person) return undefined;
    const isHeld = person.examples++ === 0 ? !this.isFull : person.heldBytes > 0;
    if (isHeld) this.hold(person, example);
    return person.group;
  }

  private admit(name: string): Person | undefined {
    this.hasMorePeople ||= this.people.size === PEOPLE_MAX;
    if (this.hasMorePeople) return undefined;
    const person = new Person(name, this.people.size % GROUPS);
    this.people.set(name, person);
    if (!this.isFull) this.held.push(person);
    return person;
  }

  private hold(person: Person, example: PlacedExample): void {
    this.heldBytes -= person.heldBytes;
    person.hold(example, this.earliestMax);
    this.heldBytes += person.heldBytes;
    while (this.heldBytes > this.memory) {
      const last = this.held.pop() as Person;
      this.heldBytes -= last.heldBytes;
      last.release();
      this.isFull = true;
    }
  }
}
