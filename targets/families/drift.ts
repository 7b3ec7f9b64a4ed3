import type { Registered } from "../../src/models/library.js";

export const drift: Registered[] = [];
