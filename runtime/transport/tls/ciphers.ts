/** Applied in order, these turn a suite's MbedTLS name into OpenSSL's. */
const RESPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^TLS-(?:RSA-WITH-)?/, ''],
  [/-WITH-/, '-'],
  [/(AES|ARIA|CAMELLIA)-(\d+)/, '$1$2'],
  [/-CBC-/, '-'],
  [/3DES-EDE/, 'DES-CBC3'],
  [/POLY1305-SHA256/, 'POLY1305'],
  [/CCM-8/, 'CCM8'],
];
const TLS_1_3 = /^TLS1-3-/;

/** A `cipher-list` as Node takes it. OpenSSL's own names and operators stay as they are. */
export function opensslCipherList(list: string): string {
  return list
    .split(/[:,\s]+/)
    .filter(Boolean)
    .map(opensslName)
    .join(':');
}

function opensslName(name: string): string {
  if (TLS_1_3.test(name)) return name.replace(TLS_1_3, 'TLS-').replaceAll('-', '_');
  if (!name.startsWith('TLS-')) return name;
  return RESPELLINGS.reduce((text, [from, to]) => text.replace(from, to), name);
}
