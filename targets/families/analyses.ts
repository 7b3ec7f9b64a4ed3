import type { Registered } from "../../src/models/library.js";

export const analyses: Registered[] = [];
