import { fail, show } from "../../errors.js";
import { DflsLearner, type dflsDeclaration } from "../../learners/dfls/index.js";
import { LOSSES } from "../../learners/dfls/losses.js";
import type { OptionsOf } from "../../memory/options.js";
import { requireConsistent } from "../../memory/snapshot.js";
import type { Store } from "../../memory/store.js";
import type { ColumnMatrix } from "../../structures/column-matrix.js";
import type { Arrival, Columns } from "./arrivals.js";
import { type ArrivalOptions, ColumnModel } from "./column-model.js";
import type { DenseOptions } from "./dense-model.js";
import { type Row, readBinaryTarget, readNumberTarget, requireList } from "./values.js";

export interface DflsOptions extends DenseOptions, OptionsOf<typeof dflsDeclaration> {}

export interface GroupOptions extends ArrivalOptions {
  /** Cuts the columns, in order, into groups that `l1` keeps or drops whole. Singles by default. */
  groupSizes?: ArrayLike<number>;
}

/** For each column, 1 if it is in the same group as the one before it. */
function readGroups(groupSizes: unknown, count: number): number[] {
  if (groupSizes === undefined) return Array(count).fill(0);
  requireList(groupSizes, "groupSizes", "INVALID_OPTION");
  const sizes = Array.from(groupSizes as ArrayLike<number>);
  const whole = sizes.every((size) => Number.isInteger(size) && size > 0);
  if (!whole || sizes.reduce((sum, size) => sum + size, 0) !== count) {
    fail("INVALID_OPTION", `groupSizes must be whole numbers that add up to the ${count} columns`);
  }
  return sizes.flatMap((size) => Array.from({ length: size }, (_, i) => Math.min(i, 1)));
}

/** A fitted linear model whose features can be added and removed. Made by `dfls()` or `load()`. */
export class Dfls extends ColumnModel {
  private readonly learner: DflsLearner;

  /** @internal */
  constructor(store: Store, matrix: ColumnMatrix) {
    super(store, matrix);
    this.learner = new DflsLearner(store, this.table);
    requireConsistent(this.learner.isConsistent(), "dfls state");
  }

  /** Whether the last change reached the optimum. Without a penalty there may be none. */
  get converged(): boolean {
    return this.learner.converged;
  }

  /** Starts anew on these rows, which it keeps. Returns the features' ids. */
  fit(
    columns: Columns,
    targets: ArrayLike<number | boolean>,
    options: GroupOptions = {},
  ): number[] {
    const read = this.readTargets(targets);
    const arrivals = this.checkColumns(columns, options, read.length);
    const joined = readGroups(options.groupSizes, arrivals.length);
    this.requireRoom(arrivals.length);
    this.restart(read);
    this.learner.start();
    return this.add(arrivals, joined);
  }

  /** Adds features of the same rows, and returns their ids. */
  addFeatures(columns: Columns, options: GroupOptions = {}): number[] {
    const arrivals = this.checkColumns(columns, options);
    const joined = readGroups(options.groupSizes, arrivals.length);
    this.requireRoom(this.table.slots - 1 + arrivals.length);
    const held = this.slotsByKey();
    for (const key of arrivals.flatMap(({ id, name }) => [name, id])) {
      if (held.has(key))
        fail("INVALID_EXAMPLE", `feature ${show(key)} is here already: remove it first`);
    }
    return this.add(arrivals, joined);
  }

  /** Removes features, given by id or name. A group goes whole. */
  removeFeatures(features: ArrayLike<number | string>): void {
    requireList(features, "the list of features", "INVALID_OPTION");
    const { joined, moving } = this.learner.objective.penalty;
    const held = this.slotsByKey();
    const unknown = (key: unknown): never =>
      fail("INVALID_OPTION", `there is no feature ${show(key)}: give ids or names from features`);
    const slots = new Set(Array.from(features, (key) => held.get(key) ?? unknown(key)));
    for (let slot = 2; slot < this.table.slots; slot++) {
      if (!joined[slot] || slots.has(slot) === slots.has(slot - 1)) continue;
      const pair = `${this.table.ids[slot - 1]} and ${this.table.ids[slot]}`;
      fail("INVALID_OPTION", `features ${pair} are in one group: remove all of it`);
    }
    if (slots.size === 0) return;
    for (const slot of slots) moving[slot] = 1;
    this.learner.remove();
    this.clearWorkspace();
  }

  /** The expected target, or under the logistic loss the likelier of 1 and 0. */
  predict(row: Row): number {
    const { loss } = this.learner.objective;
    return loss === LOSSES.logistic ? Number(this.score(row) >= 0) : loss.mean(this.score(row));
  }

  /** Of the label 1, under the logistic loss. */
  probability(row: Row): number {
    const { loss } = this.learner.objective;
    if (loss !== LOSSES.logistic) fail("UNSUPPORTED", 'probability() needs loss: "logistic"');
    return loss.mean(this.score(row));
  }

  /** @internal */
  protected override centreScore(): number {
    return this.learner.objective.offset + super.centreScore();
  }

  /** Also refuses targets for which the intercept would have no finite best value. */
  private readTargets(given: unknown): number[] {
    const { loss } = this.learner.objective;
    const binary = loss === LOSSES.logistic;
    const targets = this.checkTargets(given, binary ? readBinaryTarget : readNumberTarget);
    if (binary && !targets.includes(1 - targets[0])) {
      fail("INVALID_LABEL", "the labels are all the same: give rows of both classes");
    }
    if (
      loss === LOSSES.poisson &&
      !(targets.every((y) => y >= 0) && targets.some((y) => y >= 1e-30))
    ) {
      fail("INVALID_LABEL", "the poisson loss is for counts: give targets of 0 or more, not all 0");
    }
    if (loss === LOSSES.gamma && !targets.every((y) => y >= 1e-30)) {
      fail("INVALID_LABEL", "the gamma loss is for amounts: give targets above 0");
    }
    return targets;
  }

  private requireRoom(features: number): void {
    const most = this.table.ids.length - 1;
    if (features <= most) return;
    const cure = "remove some, or make it with more features or a larger budget";
    fail("LIMIT_EXCEEDED", `that makes ${features} features and the model holds ${most}: ${cure}`);
  }

  private add(arrivals: Arrival[], joined: number[]): number[] {
    const first = this.table.slots;
    const standardise = this.store.settings.standardise === 1;
    for (const { id, name, values } of arrivals) this.table.append(values, id, name, standardise);
    this.learner.objective.penalty.joined.set(joined, first);
    if (arrivals.length > 0) this.learner.add(first);
    this.clearWorkspace();
    return arrivals.map(({ id }) => id);
  }
}
