// Generated regexes and subjects. The alphabet is tiny, so that most regexes match some subjects and miss others.
import fc from 'fast-check';

export const words = (text: string) => fc.constantFrom(...text.trim().split(/\s+/));
export const joined = (part: fc.Arbitrary<string>, maxLength: number, separator = '', minLength = 0) =>
  fc.array(part, { minLength, maxLength, size: 'max' }).map((parts) => parts.join(separator));

const CHARACTERS = words(String.raw`
  a a a a b b b A B c / / ab abc aB \. \x20 \n \r > 1 \xe9 \xc9 \xa0 . . . \d \w \W \s \S \h \v \R \N
  [ab] [^a] [^>] [a-c] [^\n] [\xe9b] []a] [^\s/] [[:alpha:]] [[:upper:]] [[:^lower:]] \Qa.\E \141 \p{Ll}`);
const GAPS = words('.* .* .*? (.*/)? [^>]* \\s*');
const MARKERS = words(String.raw`^ ^ $ $ \b \B \A \Z \z (?i) (?-i) (?s) (?m) (?U)`);
const RARITIES = words(
  String.raw`\1 \1 \1 \2 \1? (?1) \K \G (*PRUNE) (*SKIP) (*COMMIT) (*ACCEPT) (*F) (?:(*PRUNE).*?/)?`,
);
const OPENINGS = words('( ( ( ( (?: (?: (?> (?= (?! (?i: (?|');
const QUANTIFIERS = words('* * + + ? ? *? +? ?? *+ ++ ?+ {2} {0,2} {1,2}? {2,}');

const perhapsRepeated = (atom: fc.Arbitrary<string>) =>
  fc.tuple(atom, fc.oneof(fc.constant(''), QUANTIFIERS)).map((parts) => parts.join(''));

function branches(depth: number, extras: fc.Arbitrary<string>): fc.Arbitrary<string> {
  const items = [
    { weight: 5, arbitrary: CHARACTERS },
    { weight: 4, arbitrary: perhapsRepeated(CHARACTERS) },
    { weight: 2, arbitrary: GAPS },
    { weight: 2, arbitrary: MARKERS },
    { weight: 2, arbitrary: extras },
  ];
  if (depth > 0) {
    const inner = branches(depth - 1, extras);
    const group = fc.tuple(OPENINGS, inner).map(([opening, body]) => `${opening}${body})`);
    const fixed = joined(
      joined(
        CHARACTERS.filter((atom) => atom !== '\\R'),
        2,
      ),
      2,
      '|',
      1,
    );
    const lookbehind = fc.tuple(words('(?<= (?<!'), fixed).map(([opening, body]) => `${opening}${body})`);
    const conditional = fc.tuple(words('1 ?=a ?<!b'), inner).map(([test, body]) => `(?(${test})${body})`);
    items.push(
      { weight: 6, arbitrary: perhapsRepeated(group) },
      { weight: 1, arbitrary: fc.oneof(lookbehind, lookbehind, conditional) },
    );
  }
  const branch = joined(fc.oneof(...items), 4);
  return fc.oneof(branch, branch, joined(branch, 2, '|', 2));
}

export const regexFlags = fc.subarray([...'imsU']).map((letters) => letters.join(''));

/** Nearly all are valid. `extras` are the constructs, beyond the everyday ones, to mix in. */
export const regexes = (extras = RARITIES) => branches(2, extras);

/** Literals joined by gaps, as in URL patterns. */
export const pathRegexes = joined(words('^ ^/ / / a b A ab .* .*? (.*/)? (*PRUNE) (?:(*PRUNE).*?/)? $'), 6);

/** Pieces of syntax in any order. Most are not valid. */
export const regexSoup = joined(
  fc.oneof(
    fc.constantFrom(..."()[]{}\\^$.|?*+-:<>=!#&',012789abcdgikmopxsEJNPQRUX \n"),
    words(String.raw`(? (?< (?P (?( (* [: :] [^ \g \k \x \p{L} {1,2} (a) (?<n>a) <n> (?x) alpha PRUNE) (?<= \Q \E`),
  ),
  8,
);

const utf8Of = (text: string) => Buffer.from(text).toString('latin1');
const UTF8_ATOMS = words(
  `a k é É я € 😀 ${String.raw`. . \w \W \s \d \h \p{L} \P{L} \p{Cyrillic} \x{e9}`} (é|.) [é-я] [^é] [^a€]`,
);

export const utf8Regexes = fc
  .tuple(
    words('(*UTF8) (*UTF8)(*UCP)'),
    joined(fc.oneof(perhapsRepeated(UTF8_ATOMS), words('^ $ \\b (?<=é) (?<!.)')), 4),
  )
  .map((parts) => utf8Of(parts.join('')));

export const utf8Subjects = joined(fc.constantFrom(...'akKéÉяЯ€😀1 \u00a0\u212a\n'), 5).map(utf8Of);

export const subjects = joined(fc.constantFrom(...'aaaabbbABc//. \n\r>1\xe9\xc9\xa0', 'ab', 'abc'), 9);

const JOB_PIECES = words(String.raw`a a b . (a) (b)? | / @ \ \\ \/ \| \@ $ $1 $2 $0 $& $+ \n \x41 \x4 \0 \1 \# 0 x`);

/** Lines that look like jobs. Many are not, because their delimiter occurs too often or too seldom. */
export const jobSoup = fc
  .tuple(words('/ / @ | x . $ 0'), joined(JOB_PIECES, 2), joined(JOB_PIECES, 4), joined(words('g g i x U T e /'), 2))
  .map(([delimiter, ...fields]) => ['s', ...fields].join(delimiter));

export const anyBytes = fc.uint8Array({ maxLength: 20 }).map((bytes) => Buffer.from(bytes).toString('latin1'));
