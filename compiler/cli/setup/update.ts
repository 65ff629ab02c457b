import { counted, printable } from '../../tools/report/terminal.ts';
import { describeResult } from '../../update/describe-result.ts';
import { updateLists } from '../../update/update-lists.ts';
import { CommandFailure } from '../support/failure.ts';
import { print, printDiagnostics } from '../support/output.ts';
import { DownloadProgress } from './progress.ts';

export async function updateCommand(inputs: string[], options: { confdir?: string; force?: boolean }): Promise<void> {
  const progress = new DownloadProgress(process.stderr);
  const { diagnostics, results, removed } = await updateLists(
    { inputs, ...options },
    {
      onStart: (name) => progress.start(name),
      onProgress: (name, received, total) => progress.advance(name, received, total),
      onResult(result) {
        const stream = result.outcome === 'failed' ? process.stderr : process.stdout;
        progress.finish(result.name, () => stream.write(`${printable(describeResult(result))}\n`));
      },
    },
  );
  printDiagnostics(diagnostics);
  if (diagnostics.some(({ severity }) => severity === 'error')) {
    throw new CommandFailure(
      'nothing was fetched, since the rules may name a forwarder that downloads must go through',
    );
  }
  for (const name of removed) await print(`${printable(name)}: removed, since no config subscribes to it\n`);
  if (results.length === 0) await print('There is no list to fetch: "blocklist URL" in a config subscribes to one.\n');
  const failed = results.filter(({ outcome }) => outcome === 'failed').length;
  if (failed > 0) throw new CommandFailure(`${failed} of ${counted(results.length, 'list')} failed`);
}
