export { awm as declaration } from "../../../src/learners/sketches/awm.js";
export * from "../any-method.js";
