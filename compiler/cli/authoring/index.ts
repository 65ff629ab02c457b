import { type Command, Option } from 'commander';
import { CONFDIR_OPTION, examples, PAGE_OPTION, repeated, STDIN_NAME_OPTION, TYPE_OPTION } from '../support/options.ts';

const INPUTS = [
  '<input...>',
  'actions and filter files, block lists, a Privoxy config or its folder; "-" is standard input',
] as const;

const formatOption = (...choices: string[]): Option =>
  new Option('--format <format>', 'how to print the results').choices(choices).default(choices[0]);

/** Each command's body is loaded when it runs, so that none pays for another's imports. */
export function addAuthoringCommands(program: Command): void {
  program
    .command('check')
    .summary('report the mistakes in rule files')
    .description('Reports errors, rules that cannot do what they seem to, and clutter. No bundle is written.')
    .argument(...INPUTS)
    .addOption(formatOption('text', 'json', 'github', 'sarif'))
    .option('--strict', 'fail on warnings as well as errors')
    .option('--fix', 'mend the files where the meaning is plain')
    .option(...CONFDIR_OPTION)
    .option(...STDIN_NAME_OPTION)
    .addHelpText('after', examples('check /etc/privoxy', 'check user.action --fix', 'check - < user.action'))
    .action(async (inputs, options) => (await import('./check.ts')).checkCommand(inputs, options));

  program
    .command('test')
    .summary("run the tests in the files' comments")
    .description('Runs comments such as "# Blocked URL = http://ads.example.com/" as tests. Nothing is sent anywhere.')
    .argument(...INPUTS)
    .addOption(formatOption('text', 'junit'))
    .option(...STDIN_NAME_OPTION)
    .option(...CONFDIR_OPTION)
    .addHelpText('after', examples('test /etc/privoxy', 'test rules/config --format junit > results.xml'))
    .action(async (inputs, options) => (await import('./run-tests.ts')).testCommand(inputs, options));

  program
    .command('fmt')
    .summary('give rule files a canonical layout')
    .description('Rewrites actions, filter, config and trust files in one layout. Comments and meaning stay.')
    .argument('<file...>', 'files or folders; "-" formats standard input to standard output')
    .option(...STDIN_NAME_OPTION)
    .option('--check', 'change nothing; list the files that would change, and fail if there are any')
    .addHelpText('after', examples('fmt user.action user.filter', 'fmt --check rules'))
    .action(async (files, options) => (await import('./fmt.ts')).fmtCommand(files, options));

  program
    .command('diff')
    .summary('show what changed between two rulesets')
    .description('Lists the rules, filters and settings that differ, as Markdown for a pull request.')
    .argument('<old>', 'a bundle or one input; in a git repository also REVISION or REVISION:PATH')
    .argument('[new]', 'a bundle, one input, or REVISION:PATH')
    .option('--git <revision>', 'compare one ruleset with what it was at this git revision')
    .option('--urls <file>', 'also show which of these URLs are decided differently; each line is URL [PAGE] [TYPE]')
    .option(...PAGE_OPTION)
    .option(...TYPE_OPTION)
    .option('--ignore-confdir', "look for each config's files in its own folder, whatever its confdir says")
    .option('--json', 'print JSON, which leaves nothing out')
    .addHelpText('after', examples('diff deployed.privet rules/config --urls urls.txt', 'diff rules --git HEAD'))
    .action(async (before, after, options) => (await import('./diff.ts')).diffCommand(before, after, options));

  program
    .command('filter')
    .summary('try filters on a file')
    .description('Runs filters over a file or standard input. Those for headers get each line by itself.')
    .usage('[options] <rules> --name <name>... [file]')
    .argument('<rules>', 'a bundle, or one input')
    .argument('[file...]', 'what to filter (default: standard input)')
    .requiredOption('--name <name>', 'a filter or tagger to run; several run in the order given', repeated)
    .option('--url <url>', 'the URL that dynamic jobs see (default: http://www.example.com/)')
    .option('--diff', 'print what changed, as a unified diff')
    .option(...CONFDIR_OPTION)
    .addHelpText('after', examples('filter user.filter --name banners page.html --diff'))
    .action(async (rules, words, options) => (await import('./filter.ts')).filterCommand(rules, words, options));

  program
    .command('ast')
    .summary('print the syntax tree of a file')
    .description('Prints the typed tree of any input file, with source ranges. A bad line is a node too.')
    .argument('<file>', '"-" is standard input')
    .option(...STDIN_NAME_OPTION)
    .option('--json', 'print JSON that fits privet/ast.schema.json')
    .addHelpText('after', examples('ast user.action --json'))
    .action(async (file, options) => (await import('./ast.ts')).astCommand(file, options));

  program
    .command('lsp')
    .summary('serve an editor, by the Language Server Protocol')
    .description('Runs a language server for rule files and lists on standard input and output. An editor starts it.')
    .option('--stdio', 'changes nothing; some editors always pass it')
    .addOption(new Option('--clientProcessId <pid>').hideHelp())
    .addHelpText('after', examples('lsp --stdio'))
    .action(async () => (await import('../../tools/lsp/server.ts')).startLanguageServer(process.stdin, process.stdout));
}
