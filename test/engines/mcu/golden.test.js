import { SMALL_ENGINES } from "../../../bench/lib/engines.js";
import { METHODS, run, testIn } from "./bundles.js";
import { expectGoldensContinued } from "./goldens.js";

for (const method of METHODS) {
  for (const engine of SMALL_ENGINES) {
    testIn(engine, `${method} continues from each of its golden snapshots`, () =>
      expectGoldensContinued(method, (setUp, calls) => run(engine, method, setUp, `[${calls}]`)),
    );
  }
}
