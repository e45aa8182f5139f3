const DEVICES: [RegExp, string][] = [
  [/iPhone/, 'iPhone'],
  [/iPad/, 'iPad'],
  [/Android.*Mobile/, 'Android phone'],
  [/Android/, 'Android tablet'],
  [/CrOS/, 'Chromebook'],
  // An iPad calls itself a Mac.
  [/Macintosh/, navigator.maxTouchPoints > 1 ? 'iPad' : 'Mac'],
  [/Windows/, 'Windows'],
  [/Linux/, 'Linux'],
];

/** The order matters, because most browsers also claim to be the ones listed after them. */
const BROWSERS: [RegExp, string][] = [
  [/Edg/, 'Edge'],
  [/SamsungBrowser/, 'Samsung Internet'],
  [/Firefox|FxiOS/, 'Firefox'],
  [/Chrome|CriOS/, 'Chrome'],
  [/Safari/, 'Safari'],
];

/** What co-presenters see in their list of devices, such as "Safari on iPhone". */
export function deviceName(): string {
  const nameIn = (names: [RegExp, string][]) =>
    names.find(([pattern]) => pattern.test(navigator.userAgent))?.[1];
  return [nameIn(BROWSERS), nameIn(DEVICES)].filter(Boolean).join(' on ') || 'Remote';
}
