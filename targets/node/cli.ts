import { methods } from "../entries/index.js";

console.log(methods());
