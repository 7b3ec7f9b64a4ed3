import { writeFileSync } from "node:fs";
import { PUBLIC_API, publicApi } from "./project/public-api.js";

// `npm run build && npm run api` rewrites the list of the public API. Review the difference:
// a line that goes or changes breaks someone's program.

writeFileSync(PUBLIC_API, await publicApi());
console.log(`Wrote ${PUBLIC_API}`);
