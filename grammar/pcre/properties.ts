// The names in `\p{…}`. As in PCRE2, case, blanks, hyphens and underscores do not count.

const GENERAL_CATEGORY = /^(?:C[cfnos]?|L[lmotu&]?|M[cen]?|N[dlo]?|P[cdefios]?|S[ckmo]?|Z[lps]?)$/;
const SPECIAL_PROPERTY = /^(?:Any|X(?:an|ps|sp|uc|wd))$/;
const SCRIPT_PREFIXES = new Map(Object.entries({ sc: 'sc=', script: 'sc=', scx: '', scriptextensions: '' }));

const compact = (text: string): string => text.replace(/[\s_-]/g, '').toLowerCase();
const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();

export const isGeneralCategory = (name: string): boolean => GENERAL_CATEGORY.test(name);
export const isScript = (name: string): boolean => v8Knows(`sc=${name}`);

/** A category, one of PCRE's own sets, a script (perhaps after `sc=`) or a binary property, as Unicode spells it. */
export function canonicalProperty(written: string): string | undefined {
  const [, prefix, value] = /^(?:([^:=]*)[:=])?(.*)$/s.exec(written) ?? [];
  if (prefix !== undefined) {
    const kind = SCRIPT_PREFIXES.get(compact(prefix));
    const script = spellings(value).find(isScript);
    return kind === undefined || script === undefined ? undefined : kind + script;
  }
  const short = compact(value) === 'lc' ? 'L&' : capitalised(compact(value));
  if (GENERAL_CATEGORY.test(short) || SPECIAL_PROPERTY.test(short)) return short;
  // JavaScript also knows the long names of categories, which PCRE2 does not.
  return spellings(value).find((name) => isScript(name) || (v8Knows(name) && !v8Knows(`gc=${name}`)));
}

/** V8 knows each name in one spelling only, and cannot list them, so the likely spellings are tried. */
function spellings(written: string): string[] {
  const words = written.trim().split(/[\s_-]+|(?<=[a-z])(?=[A-Z])/);
  const letters = compact(written);
  if (!/^[a-z\d]{1,40}$/.test(letters)) return [];
  const inTwo = Array.from(
    letters,
    (_, at) => `${capitalised(letters.slice(0, at))}_${capitalised(letters.slice(at))}`,
  );
  return [
    written.trim(),
    words.join('_'),
    words.map(capitalised).join('_'),
    capitalised(letters),
    letters.toUpperCase(),
    ...inTwo,
  ];
}

function v8Knows(property: string): boolean {
  try {
    return new RegExp(`\\p{${property}}`, 'u').unicode;
  } catch {
    return false;
  }
}
