/** The sources that injected code needs a policy to allow. Each names exactly one script, one style or one URL. */
export interface Allowances {
  readonly script?: string;
  readonly style?: string;
  readonly connect?: string;
}

const BLANKS = /[\t\n\f\r ]+/;
const DISABLES_UNSAFE_INLINE = /^'(?:nonce|sha256|sha384|sha512)-[\w+/-]+={0,2}'$/;

const wordsOf = (directive: string): string[] => directive.split(BLANKS).filter(Boolean);
const nameOf = (directive: string): string | undefined => wordsOf(directive)[0]?.toLowerCase();

/** A hash would switch `'unsafe-inline'` off, so a policy that already runs inline code gets none. */
const allowsInline = (sources: readonly string[]): boolean =>
  sources.includes("'unsafe-inline'") && !sources.some((source) => DISABLES_UNSAFE_INLINE.test(source));

const KINDS: Record<keyof Allowances, (sources: readonly string[]) => boolean> = {
  script: (sources) => allowsInline(sources) && !sources.includes("'strict-dynamic'"),
  style: allowsInline,
  connect: (sources) => sources.includes("'self'") || sources.includes('*'),
};

/** For a header's value, which may hold several policies. */
export function allowInPolicies(value: string, allowances: Allowances): string {
  return value
    .split(',')
    .map((policy) => allowInPolicy(policy, allowances))
    .join(',');
}

function allowInPolicy(policy: string, allowances: Allowances): string {
  const directives = policy.split(';');
  const names = directives.map(nameOf);
  for (const kind of ['script', 'style', 'connect'] as const) {
    const source = allowances[kind];
    const fallbacks = [...(kind === 'connect' ? [] : [`${kind}-src-elem`]), `${kind}-src`, 'default-src'];
    const governing = fallbacks.find((name) => names.includes(name));
    if (source === undefined || governing === undefined) continue;
    const index = names.indexOf(governing);
    const sources = wordsOf(directives[index]).slice(1);
    if (KINDS[kind](sources.map((each) => each.toLowerCase()))) continue;
    const widened = [...sources.filter((each) => each.toLowerCase() !== "'none'"), source].join(' ');
    // `default-src` governs other kinds too, so this kind gets a directive of its own.
    if (governing === 'default-src') directives.push(` ${kind}-src ${widened}`);
    else directives[index] = `${index > 0 ? ' ' : ''}${governing} ${widened}`;
  }
  return directives.join(';');
}

/** Whether a `sandbox` directive stops all scripts. No source can lift that. */
export function sandboxesScripts(value: string): boolean {
  const directives = value.toLowerCase().split(/[,;]/).map(wordsOf);
  return directives.some((words) => words[0] === 'sandbox' && !words.includes('allow-scripts'));
}
