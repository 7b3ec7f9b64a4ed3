export const TAB = 9;
export const LINE_FEED = 10;
export const RETURN = 13;
export const SPACE = 32;
export const QUOTE = 34;
export const HASH = 35;
export const DOLLAR = 36;
export const APOSTROPHE = 39;
export const PLUS = 43;
export const MINUS = 45;
export const POINT = 46;
export const SLASH = 47;
export const ZERO = 48;
export const COLON = 58;
export const CAPITAL_T = 84;
export const CAPITAL_Z = 90;
export const UNDERSCORE = 95;
const LETTER_A = 97;
export const LETTER_E = 101;
export const LETTER_I = 105;
export const BAR = 124;
/** The bit that makes a letter lower case. */
export const LOWER_CASE = 32;

export function byteAt(at: usize): i32 {
  return load<u8>(at);
}

export function isDigit(byte: i32): bool {
  return <u32>(byte - ZERO) < 10;
}

export function isSign(byte: i32): bool {
  return byte === MINUS || byte === PLUS;
}

export function isLetter(byte: i32): bool {
  return <u32>((byte | LOWER_CASE) - LETTER_A) < 26;
}

export function isLetterOrDigit(byte: i32): bool {
  return bool(i32(isLetter(byte)) | i32(isDigit(byte)));
}

export function isSpace(byte: i32): bool {
  return bool(i32(byte === SPACE) | i32(<u32>(byte - TAB) <= u32(RETURN - TAB)));
}
