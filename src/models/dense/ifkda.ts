import { fail } from "../../errors.js";
import { defaultThreshold, IfkdaLearner, ifkdaDeclaration } from "../../learners/ifkda.js";
import type { OptionsOf } from "../../memory/options.js";
import { requireConsistent } from "../../memory/snapshot.js";
import type { Store } from "../../memory/store.js";
import type { Values } from "../../structures/column-table.js";
import { areLabelsConsistent, type Label, Labels } from "../labels.js";
import { ChannelModel, type ChannelOptions } from "./channel-model.js";
import { createDense, denseMethod } from "./dense-model.js";
import type { Row } from "./values.js";

export interface IfkdaOptions extends ChannelOptions, OptionsOf<typeof ifkdaDeclaration> {}

export interface Detection {
  /** The nearest class. */
  label: Label;
  novel: boolean;
  /** From the class's centre, in a space where centres are √2 apart. */
  distance: number;
}

export interface Observation {
  /** The class that learned the rows; `undefined` if they are novel and no more classes fit. */
  label: Label | undefined;
  novel: boolean;
}

/** A kernel classifier that notices and adds classes. Made by `ifkda()` or `load()`. */
export class Ifkda extends ChannelModel {
  private readonly learner: IfkdaLearner;
  private readonly labels: Labels;

  /** @internal */
  constructor(store: Store) {
    super(store);
    this.learner = new IfkdaLearner(store);
    const [labelBytes, classesMax] = [store.parts.labels as Uint8Array, store.parts.counts.length];
    requireConsistent(areLabelsConsistent(labelBytes, classesMax), "labels");
    this.labels = new Labels(labelBytes, classesMax);
    const classes = this.labels.classes.length;
    const consistent = this.learner.isConsistent(classes) && classes > 0 === this.examples > 0;
    requireConsistent(consistent, "ifkda state");
  }

  get classes(): Label[] {
    return [...this.labels.classes];
  }

  learn(row: Row, label: Label): void {
    const values = this.checkRow(row);
    this.absorb(values, this.classOf(label));
    this.refresh();
  }

  /** Learns rows of one class, or refuses them all. The kernel matrix is updated once. */
  learnChunk(rows: ArrayLike<Row>, label: Label): void {
    const checked = this.checkRows(rows);
    const index = this.classOf(label);
    for (const values of checked) this.absorb(values, index);
    this.refresh();
  }

  /** The nearest class, novel or not. */
  predict(row: Row): Label {
    return this.detect(row).label;
  }

  detect(row: Row): Detection {
    return this.detectChunk([row]);
  }

  /** Judges rows that are known to be of one class, by their centre. */
  detectChunk(rows: ArrayLike<Row>): Detection {
    const classes = this.gather(rows);
    const label = this.labels.classes[this.learner.classify(this.dimension, classes)];
    const distance = this.learner.distance(classes);
    this.clearWorkspace();
    const threshold = this.store.settings.threshold || defaultThreshold(rows.length);
    return { label, novel: distance > threshold, distance };
  }

  /** Learns an unlabelled row: as its nearest class, or if it is novel as a new one, "novel-N". */
  observe(row: Row): Observation {
    return this.observeChunk([row]);
  }

  observeChunk(rows: ArrayLike<Row>): Observation {
    const found = this.examples > 0 ? this.detectChunk(rows) : undefined;
    const known = found && !found.novel;
    const label = known ? found.label : this.unusedLabel();
    if (label !== undefined) this.learnChunk(rows, label);
    return { label, novel: !known };
  }

  /** A row's coordinates, in the order of `classes`. Each class's centre is at 1 on its own axis. */
  project(row: Row): number[] {
    const classes = this.gather([row]);
    this.learner.project(this.dimension, classes);
    const coordinates = Array.from(this.learner.projection.subarray(0, classes));
    this.clearWorkspace();
    return coordinates;
  }

  /** Hands the rows' centre to the learner, and returns the number of classes. */
  private gather(rows: ArrayLike<Row>): number {
    const checked = this.checkRows(rows);
    if (this.examples === 0)
      fail("UNSUPPORTED", "no class has appeared yet: learn an example first");
    for (const values of checked) {
      this.learner.gather(this.row, this.takeRow(values), 1 / checked.length);
    }
    return this.labels.classes.length;
  }

  private unusedLabel(): string | undefined {
    const classes = this.labels.classes;
    if (classes.length === this.store.parts.counts.length) return undefined;
    let number = 1;
    while (classes.includes(`novel-${number}`)) number++;
    return `novel-${number}`;
  }

  private classOf(label: unknown): number {
    const index = this.labels.admit(label);
    this.labels.commit(this.store.parts.labels as Uint8Array);
    return index;
  }

  private absorb(values: Values, index: number): void {
    this.learner.absorb(this.row, this.takeRow(values), index);
    this.countExample(values.length);
  }

  private refresh(): void {
    this.learner.refresh(this.dimension, this.labels.classes.length);
    this.clearWorkspace();
  }
}

export const ifkdaMethod = denseMethod(ifkdaDeclaration, (store) => new Ifkda(store));

export function ifkda(options: IfkdaOptions = {}): Ifkda {
  return createDense(ifkdaMethod, options);
}
