// Small engines have no TextEncoder. Each UTF-16 unit is encoded alone (CESU-8), so any string,
// even one with a lone surrogate, comes back as it went in.

export function encodeText(text: string): number[] {
  const bytes: number[] = [];
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) bytes.push(unit);
    else if (unit < 0x800) bytes.push(0xc0 | (unit >> 6), 0x80 | (unit & 63));
    else bytes.push(0xe0 | (unit >> 12), 0x80 | ((unit >> 6) & 63), 0x80 | (unit & 63));
  }
  return bytes;
}

export function decodeText(bytes: Uint8Array, start: number, end: number): string {
  let text = "";
  for (let i = start; i < end; ) {
    let unit = bytes[i++];
    if (unit >= 0xe0) unit = ((unit & 15) << 12) | ((bytes[i++] & 63) << 6) | (bytes[i++] & 63);
    else if (unit >= 0x80) unit = ((unit & 31) << 6) | (bytes[i++] & 63);
    text += String.fromCharCode(unit);
  }
  return text;
}

/** The JSON value that fills a part up to its first zero byte, or `undefined` if it is not JSON. */
export function decodeJson(bytes: Uint8Array): unknown {
  let end = 0;
  while (end < bytes.length && bytes[end] !== 0) end++;
  try {
    return JSON.parse(decodeText(bytes, 0, end));
  } catch (_notJson) {
    return undefined;
  }
}
