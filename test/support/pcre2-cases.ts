// Where PCRE2 differs from PCRE 8. test/compat/regex/lowering.test.ts holds these against pcre2test.

const { raw } = String;

/** The first match and its groups, or null. */
export const PCRE2_CASES: readonly (readonly [regex: string, subject: string, match: readonly string[] | null])[] = [
  ['^(a|ab)(?1)c', 'aabc', ['aabc', 'a']],
  ['^((.)(?1)\\2|.?)$', 'abbabba', ['abbabba', 'abbabba', 'a']],
  [raw`^((a)|b)(?1)\2`, 'aba', ['aba', 'a', 'a']],
  ['^(?>(?1))c(?(DEFINE)(a|ab))', 'abc', null],
  ['^(?(?!(k))no|key)', 'key', ['key', 'k']],
  ['^k(?(?<!(k))no|ey)', 'key', ['key', 'k']],
  ['^(?!(k)x)key', 'key', ['key', '']],
  [raw`^(a|ab\1?){2}c`, 'aabc', ['aabc', 'ab']],
  [raw`^(?=(\1?a)){2}`, 'aaa', ['', 'aa']],
  ['ba{,2}', 'baaa', ['baa']],
  ['a{ 1 ,\t2 }b{ , 1}c{ 2, }d{ 1 }', 'aabcccd', ['aabcccd']],
  ['a{,}{ }{1 2}', 'a{,}{ }{1 2}', ['a{,}{ }{1 2}']],
  [raw`\x{ 41 }\o{ 101 }\N{,1}`, 'AAbb', ['AAb']],
  [raw`(?<n>a)\g{ 1 }\g{ -1 }\k{ n }\g{ n }`, 'aaaaa', ['aaaaa', 'a']],
  [raw`(?:\g{+1}b|(a))+`, 'aab', ['aab', 'a']],
  [raw`(*UTF)\N{U+e9}[\N{U+42}]`, '\xc3\xa9B', ['\xc3\xa9B']],
  ['(?xx)[a b]+', 'a b', ['a']],
  ['(?xx)[ ^ ]a - c][d- ]', 'b]-', null],
  ['(?xx)(?x)[a b]+', 'a b', ['a b']],
  ['(?x)a\x85b', 'ab', ['ab']],
  ['(?n)(a)(?<x>b)(?-n)(c)', 'abc', ['abc', 'b', 'c']],
  ['(?isU)(?^).a+(?^i:b)', '\na.aB', ['.aB']],
  [raw`(?raD)\d(?-aW)`, '1', ['1']],
  ['(*pla:a)(*atomic:a+)(*plb:a)(*nla:c)(*negative_lookbehind:c)b', 'aab', ['aab']],
  ['(?(*nla:a)b|a)(?(?C1)(?=c)c)', 'ac', ['ac']],
  ['(?C"x""y")(?C{a}}b})a', 'a', ['a']],
  ['a(*F:x)|a(*ACCEPT:y)??c', 'ab', ['a']],
  ['a+(?#lazy)?', 'aa', ['a']],
  ['(*NO_JIT)(*LIMIT_HEAP=5000)(*LIMIT_DEPTH=500)(*NO_DOTSTAR_ANCHOR)a', 'a', ['a']],
  [raw`\p{lu}\p{ L u }\p{Lc}\p{sc=Latin}\p{script:latn}\p{Alphabetic}\p{whitespace}`, 'AAaaaa ', ['AAaaaa ']],
  [raw`(?i)\p{Lu}`, 'a', ['a']],
  [raw`(*UCP)(?i)\xe9[\xe9]`, '\xc9\xc9', ['\xc9\xc9']],
  [raw`(*UTF)(*UCP)\w[[:xdigit:]]`, '\xcc\x80\xef\xbc\x90', ['\xcc\x80\xef\xbc\x90']],
  [raw`(*UTF)\p{Greek}\P{sc=Greek}`, '\xcd\x82\xcd\x82', ['\xcd\x82\xcd\x82']],
];

/** Valid PCRE2 that the parser turns down, with the name that it gives the construct. */
export const UNSUPPORTED_SYNTAX: readonly (readonly [regex: string, construct: string])[] = [
  ['(?<=ab?)c', 'a lookbehind with a branch of varying length'],
  [raw`(a)(?<=\1)`, 'a lookbehind with a branch of varying length'],
  ['(*napla:a)', 'a non-atomic lookaround'],
  ['(?<*a)', 'a non-atomic lookaround'],
  ['(*sr:a)', 'a script run'],
  ['(a)(*scs:(1)a)', 'a substring scan'],
  ['(?[[a]&[b]])', 'an extended class (?[…])'],
  ['(a)(?1(1))', 'a call that returns groups'],
  ['(?(VERSION>=10.4)a)', "a condition on PCRE2's version"],
  [raw`\p{bc=L}`, 'the property Bidi_Class'],
  ['(*UTF)(?r)k', 'the flag r under (*UTF) or (*UCP)'],
  ['(a?(?1))', 'a recursion that could go on for ever'],
];

/** Valid in PCRE 8 only, each with a subject that it matches whole. */
export const LEGACY_SYNTAX: readonly (readonly [regex: string, subject: string])[] = [
  [raw`\y`, 'y'],
  [raw`[\R]`, 'R'],
  [raw`[\w-.]+`, 'a-.'],
  ['[[:digit:]-z]+', '1-z'],
  [raw`\xg`, '\0g'],
  [raw`\81`, '81'],
  ['(?X)a', 'a'],
  ['(?i-s-m)a', 'A'],
];
