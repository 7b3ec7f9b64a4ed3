import { library } from "../../src/models/library.js";
import { suggesterMethod } from "../../src/models/suggester.js";

export {
  type Suggester,
  type SuggesterOptions,
  type Suggestion,
  type SuggestOptions,
  suggester,
} from "../../src/models/suggester.js";
export * from "../common.js";
export const { load, plan } = library([suggesterMethod]);
