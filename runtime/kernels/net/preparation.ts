// What C does for a net before it runs: see `initialiseNet` of src/learners/net/update.ts.

import { QUANTITY } from "../../../src/learners/net/columns";
import { FLOOR, LAYER, PACE, VOTE } from "../../../src/learners/net/layout";
import { START_FLOOR, START_VOTE_GATE } from "../../../src/learners/net/update";
import { nonZerosOf, workArea } from "../lib/call";
import { tallyOf } from "./columns";
import { TOKEN_BYTES } from "./inputs";
import { startLayer } from "./layer";
import { blockOf, columns, LANES, locate, setState, tokensAt } from "./layout";
import { startShape } from "./shape";

/** An input and its relevance, or a relevance that is being worked out over the tokens. */
const COLUMN_BYTES = 4;

export function initialiseNet(): void {
  setState(LAYER, 1);
  setState(PACE, 1);
  setState(VOTE, START_VOTE_GATE);
  setState(FLOOR, START_FLOOR);
  startShape();
  startLayer();
}

/** For the one example of a call. Each of its features may become a column, and each gap is a token. */
export function netWorkBytes(): u32 {
  const count = nonZerosOf(0);
  let tokens = count;
  locate();
  for (let column = 0; column < columns; column++)
    tokens += i32(tallyOf(blockOf(column)) >= QUANTITY);
  const last = max(TOKEN_BYTES * tokens, COLUMN_BYTES * (columns + count));
  return tokensAt - workArea() + COLUMN_BYTES * (count + LANES) + last;
}
