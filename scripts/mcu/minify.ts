import { type MinifyOptions, minify_sync as minify } from "terser";
import {
  declareFirst,
  declareKeys,
  exactLiterals,
  measureElements,
  readOperandsInOrder,
  renameCaught,
} from "./quirks.js";
import { memberName, nodesOf, propertiesDefinedIn, stringOf } from "./rewrite.js";
import { GLOBALS, MEMBERS, PUBLIC_NAMES } from "./vocabulary.js";

function terser(code: string, options: MinifyOptions): string {
  return minify(code, { compress: false, mangle: false, ...options }).code as string;
}

function compress(code: string): string {
  return terser(code, {
    compress: {
      passes: 3,
      // Espruino does not hoist them itself.
      hoist_funs: true,
      keep_fargs: false,
      pure_getters: true,
      // A function with one caller moves into it, where it takes none of Espruino's RAM between calls.
      reduce_funcs: true,
    },
  });
}

/**
 * The properties that keep their names: the engine's, the user's, any that the script reads but
 * never defines, and any that is also a string, as the names of options and parts are.
 */
function reservedIn(code: string): string[] {
  const nodes = nodesOf(code);
  const defined = propertiesDefinedIn(code);
  const read = nodes.flatMap(([node]) => memberName(node) ?? []);
  const foreign = read.filter((name) => !defined.has(name));
  const strings = nodes.flatMap(([node]) => stringOf(node) ?? []);
  return [...Object.values(GLOBALS).flat(), ...MEMBERS, ...PUBLIC_NAMES, ...foreign, ...strings];
}

function mangle(code: string, kept: string[]): string {
  const reserved = [...reservedIn(code), ...kept];
  return terser(code, { mangle: { properties: { builtins: true, reserved } } });
}

/** Takes and returns ES5. `kept` are properties that something outside the script reads. */
export function minifyForDevices(script: string, kept: string[] = []): string {
  const small = mangle(declareFirst(compress(measureElements(script))), kept);
  return declareKeys(exactLiterals(terser(renameCaught(readOperandsInOrder(small)), {})));
}
