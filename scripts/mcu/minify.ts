import { type CompressOptions, minify_sync as minify } from "terser";
import { MODEL_OPTIONS } from "../../src/memory/layout.js";
import { flatten } from "./flatten.js";
import { inlineSingleCalls } from "./inline.js";
import { dropUnreadProperties, shortenProperties } from "./properties.js";
import {
  declareFirst,
  exactLiterals,
  measureElements,
  readOperandsInOrder,
  renameCaught,
} from "./quirks.js";
import { aliasRepeats, rankVariables, shortenMessages, simplify } from "./shrink.js";
import { specialise } from "./specialise.js";
import { shareVariables } from "./variables.js";

// Terser alone leaves `packed` at about 13 KB. The steps around it make use of what it cannot
// know: that the script is a closed program, for two classes. Each takes and returns ES5.

const COMPRESS: CompressOptions = {
  passes: 2,
  hoist_funs: true,
  keep_fargs: false,
  pure_getters: true,
  pure_funcs: ["argMax"],
  // It would move functions to where they are called, to be made anew at every call.
  reduce_funcs: false,
};
/** Leaves one statement to a line of source, which `inlineSingleCalls` needs. */
const KEEP_STATEMENTS: CompressOptions = { ...COMPRESS, sequences: false, join_vars: false };
const JOIN_STATEMENTS: CompressOptions = {
  defaults: false,
  conditionals: true,
  if_return: true,
  join_vars: true,
  loops: true,
  sequences: true,
};

function terser(code: string, compress: CompressOptions | false, mangle = false): string {
  return minify(code, { compress: compress && { ...compress }, mangle }).code as string;
}

/** The strings that name a part, or a setting that users of the bundle cannot give. */
function hiddenNames(code: string): string[] {
  const parts = [...code.matchAll(/\bpart\("(\w+)"/g)].map(([, name]) => name);
  return [...parts, ...MODEL_OPTIONS.map(({ name }) => name)];
}

function dropDeadCode(code: string): string {
  return simplify(dropUnreadProperties(terser(code, KEEP_STATEMENTS)));
}

/** The slow steps, which the default learner needs to fit in 10 KB. */
function squeeze(original: string, hidden: string[]): string {
  let code = terser(dropDeadCode(dropDeadCode(flatten(original))), KEEP_STATEMENTS);
  code = aliasRepeats(shortenProperties(terser(inlineSingleCalls(code), COMPRESS), hidden));
  return rankVariables(terser(declareFirst(shareVariables(code)), JOIN_STATEMENTS));
}

function trim(original: string, hidden: string[]): string {
  const code = terser(dropUnreadProperties(dropDeadCode(original)), COMPRESS);
  return aliasRepeats(shortenProperties(code, hidden));
}

export function minifyForDevices(script: string, method: string): string {
  const shrink = method === "packed" ? squeeze : trim;
  const shrunk = shrink(specialise(shortenMessages(measureElements(script))), hiddenNames(script));
  const mangled = declareFirst(terser(shrunk, false, true));
  return exactLiterals(terser(renameCaught(readOperandsInOrder(mangled)), false));
}
