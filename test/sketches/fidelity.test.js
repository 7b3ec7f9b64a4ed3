import { expect } from "vitest";
import { readPeerResults, readStream } from "../../bench/lib/data.js";
import { mean, seeds } from "../../bench/lib/report.js";
import { recoveryAgainst } from "../../src/analysis/sweep/recovery.js";
import { classifier } from "../../targets/entries/index.js";
import { testWithData } from "../support/checks.js";

// Against the results of the WM-Sketch authors' C++. `npm run bench -- sketches` covers every stream.

for (const name of ["sms", "pcmac", "basehock", "rcv1-sample"]) {
  testWithData(`unbounded and awm match the authors' code on ${name}`, () => {
    const rows = readStream(name);
    const peer = readPeerResults()[name];
    const exact = classifier({ method: "unbounded" });
    expect(Math.abs(exact.learnBatch(rows) - peer.unbounded.mistakes)).toBeLessThanOrEqual(2);
    expect(exact.top(8)).toEqual(
      peer.unbounded.top8.map(([id, weight]) => ({ id, weight: expect.closeTo(weight, 2) })),
    );

    const recoveryOf = recoveryAgainst(exact.top(Number.POSITIVE_INFINITY), 128);
    const { awm, awmDeviation, awmRecovery } = peer["8KiB"];
    const models = seeds(8).map((seed) =>
      classifier({ method: "awm", features: 512, width: 1024, seed }),
    );
    const error = mean(models.map((model) => model.learnBatch(rows))) / rows.labels.length;
    expect(Math.abs(error - awm)).toBeLessThan(2 * awmDeviation);
    const recovery = mean(models.map((model) => recoveryOf(model.top(128))));
    expect(Math.abs(recovery / awmRecovery - 1)).toBeLessThan(0.08);
  });
}
