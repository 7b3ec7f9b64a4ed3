import type { Store } from "../../src/memory/store.js";

/** Makes a method's `learnerOf`, which opens each store once. */
export function keptOpen<Learner>(open: (store: Store) => Learner): (store: Store) => Learner {
  return (store: Store & { learner?: Learner }) => {
    store.learner ||= open(store);
    return store.learner;
  };
}
