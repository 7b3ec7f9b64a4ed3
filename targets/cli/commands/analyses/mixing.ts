import { note } from "../../system/terminal.js";

/** Counts the rows of two sides, and notices when they do not arrive side by side. */
export class Mixing {
  readonly counts = [0, 0];
  private previous: number | undefined;
  private changes = 0;

  see(side: number): void {
    this.counts[side]++;
    if (side !== (this.previous ?? side)) this.changes++;
    this.previous = side;
  }

  warnIfSorted(cause: string, cure: string): void {
    const [zeros, ones] = this.counts;
    const changesByChance = (2 * zeros * ones) / (zeros + ones);
    // Far fewer than that, so that rows which only come in bursts pass.
    if (this.changes < Math.sqrt(changesByChance) / 2) {
      note(`${cause}, which distorts the estimates: ${cure}`);
    }
  }
}
