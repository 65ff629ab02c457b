import { type Command, InvalidArgumentError } from 'commander';
import { CONFDIR_OPTION, examples, PAGE_OPTION, repeated, STDIN_NAME_OPTION, TYPE_OPTION } from '../support/options.ts';

/** Each command's body is loaded when it runs, so that none pays for another's imports. */
export function addBuildingCommands(program: Command): void {
  program
    .command('compile')
    .summary('compile rule files into a bundle')
    .description('Compiles the inputs, in the order given, into one bundle. After an error the old bundle stays.')
    .argument(
      '<input...>',
      'actions and filter files, block lists, a Privoxy config or its folder; "-" is standard input',
    )
    .requiredOption('-o, --output <file>', 'the bundle to write')
    .option(...CONFDIR_OPTION)
    .option(...STDIN_NAME_OPTION)
    .option('--strict', 'refuse warnings as well as errors')
    .option('--sign <key>', 'sign with a private key from "privet keygen"')
    .option('--serial <n>', 'a number that grows with each release (default: 0)', parseSerial)
    .option('--revision <text>', 'a label, such as a commit')
    .option('--with-sources', 'add the text of the rule files, for the pages that show them')
    .addHelpText(
      'after',
      examples('compile /etc/privoxy -o rules.privet', 'compile easylist.txt user.action -o rules.privet'),
    )
    .action(async (inputs, options) => (await import('./compile.ts')).compileCommand(inputs, options));

  program
    .command('explain')
    .summary('show what applies to a URL, and why')
    .description('Shows the rules that match each URL, and the actions that result.')
    .argument('<rules>', 'a bundle, or one input')
    .argument('[url...]')
    .option('--urls <file>', 'read URLs from a file, each line URL [PAGE] [TYPE]; "-" is standard input')
    .option('--header <line>', 'a request header, "Name: value"; may be repeated', parseHeader)
    .option(...PAGE_OPTION)
    .option(...TYPE_OPTION)
    .option('--method <method>', 'the request method (default: GET)')
    .option('--tag <tag>', 'a tag, as if a tagger had made it; may be repeated', repeated)
    .option('--client-tag <tag>', 'a client-specific tag; may be repeated', repeated)
    .option('--json', 'print one JSON object for each URL')
    .option(...CONFDIR_OPTION)
    .addHelpText('after', examples('explain rules.privet http://ads.example.com/a.gif'))
    .action(async (rules, urls, options) => (await import('./explain.ts')).explainCommand(rules, urls, options));

  program
    .command('inspect')
    .summary('show what a bundle holds')
    .description("Shows a bundle's manifest, its sizes, the shape of its decision tree and the engine of each regex.")
    .argument('<bundle>', 'a bundle, or one input')
    .option('--json', 'print JSON, which lists every regex')
    .option('--html <file>', 'write a page that draws the tree and traces URLs through it')
    .option(...CONFDIR_OPTION)
    .addHelpText('after', examples('inspect rules.privet --html rules.html'))
    .action(async (bundle, options) => (await import('./inspect.ts')).inspectCommand(bundle, options));
}

function parseSerial(text: string): number {
  if (/^\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a whole number, 0 or more.');
}

function parseHeader(line: string, earlier?: string[]): string[] {
  if (/^[^\s:]+:[^\r\n]*$/.test(line)) return repeated(line, earlier);
  throw new InvalidArgumentError('It must be "Name: value".');
}
