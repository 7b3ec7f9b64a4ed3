/** The globals that every small engine has, and the members of them that may be used. */
export const GLOBALS: Record<string, string[]> = {
  Array: ["isArray"],
  ArrayBuffer: [],
  Error: [],
  Float32Array: [],
  Float64Array: [],
  Int8Array: [],
  Int16Array: [],
  Int32Array: [],
  JSON: ["parse", "stringify"],
  // `imul` has a fallback.
  Math: ["LN2", "SQRT1_2", "abs", "ceil", "floor", "imul", "max", "min"],
  Number: ["MAX_VALUE", "POSITIVE_INFINITY"],
  // So has `assign`.
  Object: ["assign", "keys", "prototype"],
  String: ["fromCharCode"],
  Uint8Array: [],
  Uint16Array: [],
  Uint32Array: [],
  parseInt: [],
  undefined: [],
};

/** What arrays, strings, functions and typed arrays have on every small engine. */
export const MEMBERS = `apply buffer byteLength byteOffset call charCodeAt concat constructor every
  filter forEach hasOwnProperty indexOf join length map pop prototype push reduce set slice splice
  subarray`.split(/\s+/);

/** The properties that users give or get. */
export const PUBLIC_NAMES = `windowFeatures channels bands into
  classifier regressor load sparse learn predict probability top save
  budget seed base method copy rebase classes classesMax labelBytes id weight label name
  code`.split(/\s+/);
