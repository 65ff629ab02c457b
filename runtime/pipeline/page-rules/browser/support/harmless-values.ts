const CONSENT_WORDS = `accept accepted agree agreed all allow allowed approved checked closed declined decline denied deny
disable disabled disagree disallow disapproved dismiss dismissed done enable enabled essential f false forbidden forever
functional granted hidden hide n necessary no none nonessential off ok on reject rejected required t true unchecked y yes`;

/** Whether a list may store this value: a word of consent or a small integer, and so never data of its choice. */
export function isHarmless(value: string): boolean {
  const bare = value.toLowerCase().replace(/^"(.+)"$/, '$1');
  return CONSENT_WORDS.split(/\s/).includes(bare) || (/^-?\d+$/.test(bare) && Math.abs(+bare) <= 32767);
}
