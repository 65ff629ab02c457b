import { createToken } from 'chevrotain';
import { LineParser, type LineResult } from '../source/line-parser.ts';
import { type Fragment, sliceFragment } from '../source/logical-lines.ts';

/** A URL pattern, split as Privoxy splits it: at the first slash, then at the first colon. */
interface UrlParts {
  readonly hostIsRegex: boolean;
  readonly host?: Fragment;
  readonly ports?: Fragment;
  readonly path?: Fragment;
}

const RegexPrefix = createToken({ name: 'RegexPrefix', pattern: /PCRE-HOST-PATTERN:/i, push_mode: 'host' });
const BracketedHost = createToken({ name: 'BracketedHost', pattern: /<[^>/]*>/, push_mode: 'rest' });
const Host = createToken({ name: 'Host', pattern: /[^:/]+/, push_mode: 'rest' });
const Ports = createToken({ name: 'Ports', pattern: /:[^/]*/ });
const Path = createToken({ name: 'Path', pattern: /\/[\s\S]*/ });

const FROM_HOST = [BracketedHost, Host, Ports, Path];
const MODES = { start: [RegexPrefix, ...FROM_HOST], host: FROM_HOST, rest: [Ports, Path] };

export class UrlPatternParser extends LineParser {
  constructor() {
    super({ modes: MODES, defaultMode: 'start' }, MODES.start);
    this.performSelfAnalysis();
  }

  parse(line: Fragment): LineResult<UrlParts> {
    return this.parseLine(line, () => this.urlPattern());
  }

  private readonly urlPattern = this.RULE('urlPattern', (): UrlParts => {
    const prefix = this.OPTION(() => this.CONSUME(RegexPrefix));
    const host = this.OPTION1(() => this.SUBRULE(this.host));
    const ports = this.OPTION2(() => this.CONSUME(Ports));
    const path = this.OPTION3(() => this.CONSUME(Path));
    return this.ACTION(() => ({
      hostIsRegex: prefix !== undefined,
      host: host?.text ? host : undefined,
      ports: ports && sliceFragment(this.fragmentOf(ports), 1),
      path: path && this.fragmentOf(path),
    }));
  });

  private readonly host = this.RULE('host', (): Fragment => {
    const token = this.OR([{ ALT: () => this.CONSUME(BracketedHost) }, { ALT: () => this.CONSUME(Host) }]);
    return this.ACTION(() => {
      const written = this.fragmentOf(token);
      return token.tokenType === Host ? written : sliceFragment(written, 1, written.text.length - 1);
    });
  });
}
