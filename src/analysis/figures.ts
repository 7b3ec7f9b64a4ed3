// Numbers as reports show them, whatever the locale.

export function countText(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function percentText(share: number): string {
  return `${(100 * share).toFixed(2)}%`;
}

export function rounded(value: number, digits: number): string {
  return String(Number(value.toPrecision(digits)));
}
