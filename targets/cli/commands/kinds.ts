import { fail } from "../../../src/errors.js";
import { denseMethods, registry } from "../../registry.js";

/** Whether a method is a dense one with calls of its own. An analysis is refused. */
export function hasOwnCalls(name: string | undefined): boolean {
  const method = registry.find((each) => each.name === name);
  if (method?.kind !== "standalone") return false;
  if (denseMethods.some((dense) => dense === method)) return true;
  return fail("UNSUPPORTED", `${name} is an analysis and predicts nothing: run kilolearn ${name}`);
}
