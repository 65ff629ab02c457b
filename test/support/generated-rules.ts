// Rules and URLs over a few letters, so that they often meet.
import fc from 'fast-check';

export const joined = (part: fc.Arbitrary<string>, separator: string, minLength: number, maxLength: number) =>
  fc.array(part, { minLength, maxLength, size: 'max' }).map((parts) => parts.join(separator));
export const sequence = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(''));
export const oneOf = (...texts: string[]) => fc.constantFrom(...texts);

const label = oneOf('a', 'aa', 'aaa', 'ab', 'aab', 'ads', 'ad1', 'www', 'test', 'banner');
const globLabel = joined(
  oneOf('a', 'a', 'b', 'ad', 'ban', '*', '*', '?', '[ab]', '[0-9]', '[-c]', '[a-]', '['),
  '',
  1,
  4,
);
const hostGlob = sequence(
  oneOf('', '.', '.'),
  joined(fc.oneof(label, label, label, globLabel, oneOf('Test', '')), '.', 1, 3),
  oneOf('', '', '.'),
);
const hostRegex = sequence(
  oneOf('PCRE-HOST-PATTERN:'),
  oneOf('ads\\.test', '^(www|ads)\\.', 'banner.*', 'a\\.\\.test', '^a|test', 'ad\\d'),
);
const ports = oneOf('', '', '', '', ':81', ':80', ':81,8080', ':8000-', ':-81', ':80x', ':*');
const word = oneOf('ads', 'banner', 'img', 'x', 'track.gif', 'Pixel', 'a-long-name');
const pathPiece = fc.oneof(
  word,
  word,
  oneOf('/', '/', '.*', '.*', '(.*/)?', '(ads|img)', '(banner)?', '\\d+', '\\?', '$', '|pixel', '(?!img)', '[a-c]'),
);

export const urlPattern = sequence(
  fc.oneof(hostGlob, hostGlob, hostGlob, hostRegex, oneOf('', '', '.test')),
  ports,
  fc.oneof(oneOf(''), sequence(oneOf('/'), joined(pathPiece, '', 0, 3))),
).filter((pattern) => pattern !== '');

export const url = sequence(
  oneOf('http://', 'http://', 'https://'),
  joined(fc.oneof(label, label, label, label, oneOf('ADS', 'aa1', 'a.')), '.', 1, 4),
  oneOf('', '', '', ':81', ':8080'),
  oneOf('/'),
  joined(fc.oneof(word, word, oneOf('/', '/', '?', '12', 'ADS')), '', 0, 5),
);

const action = oneOf(
  '+block{one}',
  '+block{two}',
  '-block',
  '+handle-as-image',
  '-handle-as-image',
  '+filter{a}',
  '+filter{b}',
  '+filter{c}',
  '-filter{a}',
  '-filter{b}',
  '-filter',
  'again',
  'reset',
);

export const tag = joined(word, '-', 1, 3);
const tagPattern = sequence(
  oneOf('TAG:', 'TAG:^', 'CLIENT-TAG:'),
  joined(fc.oneof(word, oneOf('-', '.*', '(ads|img)')), '', 1, 3),
);
const section = sequence(
  oneOf('{'),
  joined(action, ' ', 0, 4),
  oneOf('}\n'),
  joined(fc.oneof({ weight: 5, arbitrary: urlPattern }, tagPattern), '\n', 0, 25),
);

export const actionsFile = sequence(
  oneOf('{{alias}}\nagain = +filter{a} +filter{c}\nreset = -filter +filter{b} -block\n'),
  joined(section, '\n', 1, 10),
);
