export { truncation as declaration } from "../../../src/learners/sketches/truncation.js";
export * from "../any-method.js";
