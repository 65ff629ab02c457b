import {
  edgeChild,
  edgeLength,
  edgeStart,
  exceptionsRoot,
  labelText,
  nodeFlags,
  rulesRoot,
} from 'tldts/dist/cjs/src/data/trie.js';

let section: Uint8Array | undefined;

/** The section that `PublicSuffixes` reads. It has the private domains too, as browsers do. */
export function publicSuffixSection(): Uint8Array {
  section ??= listSuffixes();
  return section;
}

function listSuffixes(): Uint8Array {
  const labels: string[] = [];
  for (let edge = 0, offset = 0; edge < edgeLength.length; offset += edgeLength[edge++]) {
    labels.push(labelText.slice(offset, offset + edgeLength[edge]));
  }
  function* namesBelow(node: number, suffix: string): Generator<string> {
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      const name = labels[edge] + suffix;
      if (nodeFlags[edgeChild[edge]] !== 0) yield name;
      yield* namesBelow(edgeChild[edge], `.${name}`);
    }
  }
  const entries = [...namesBelow(rulesRoot, ''), ...[...namesBelow(exceptionsRoot, '')].map((name) => `!${name}`)];
  // A single label is a public suffix anyway, and requests carry Unicode names as punycode.
  const needed = entries.filter((name) => name.includes('.') && /^[!-~]+$/.test(name));
  return Buffer.from(`\n${needed.sort().join('\n')}\n`, 'latin1');
}
