import { getSystemErrorMap } from "node:util";
import { fail, KilolearnError } from "../../../src/errors.js";

/** Turns the system's refusal into ours. `action` is such as "read data.csv". */
export function failToAccess(action: string, error: unknown): never {
  const { errno, syscall, code } = error as NodeJS.ErrnoException;
  if (errno === undefined || syscall === undefined) throw error;
  return fail("IO_FAILED", `cannot ${action}: ${getSystemErrorMap().get(errno)?.[1] ?? code}`);
}

/** Throws a refusal again, with the place that it concerns in front. */
export function failAt(place: string, error: unknown): never {
  if (!(error instanceof KilolearnError) || error.code === "IO_FAILED") throw error;
  return fail(error.code, `${place}: ${error.message}`);
}

export function within<Result>(place: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    return failAt(place, error);
  }
}
