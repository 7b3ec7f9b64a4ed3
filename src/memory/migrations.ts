import type { Blueprint, Layout } from "./layout.js";
import type { Store } from "./store.js";

/**
 * How to open one earlier format. The microcontroller scripts run this code too, so it keeps to
 * what their engines have.
 */
export interface Migration {
  /** Where that format put a model's parts. */
  arrange(blueprint: Blueprint): Layout;
  /**
   * The model in the next format: a new store (see `copyCounters`), or `old` itself where the
   * two formats hold it alike. It never writes to `old`, which may lie in flash. Of `old`, only the
   * sizes and options have been checked, and that its floats are finite.
   */
  upgrade(old: Store): Store;
}

/** By the format that each starts from: every released one below `FORMAT_VERSION`. */
export const MIGRATIONS: Record<number, Migration> = {};
