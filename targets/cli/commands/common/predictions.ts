import type { Label } from "../../../../src/models/labels.js";
import { printable } from "../../system/terminal.js";

export type Prediction =
  | { value: number }
  | { values: number[] }
  | { label: Label; probability: number }
  | { label: Label; novel: boolean; distance: number };

/** What `predict` prints for the example that starts on `line`. */
export function predictionText(prediction: Prediction, line: number, isJson?: boolean): string {
  if (isJson) return printable(JSON.stringify({ line, ...prediction }));
  if ("value" in prediction) return String(prediction.value);
  if ("values" in prediction) return prediction.values.join("\t");
  const label = printable(String(prediction.label));
  if ("probability" in prediction) return `${label}\t${prediction.probability}`;
  return `${label}\t${prediction.distance}\t${prediction.novel ? "novel" : "known"}`;
}
