import { displayText } from '../../../grammar/source/display-text.ts';
import { causeOf } from '../../../runtime/base/error-cause.ts';
import { openBundle } from '../../../runtime/engine/bundle/open-bundle.ts';
import { emitBundle } from '../../emit/emit-bundle.ts';
import { buildModel } from '../../model/build-model.ts';
import { filesWithTests, readTests, statementsIn } from '../rule-tests/read-tests.ts';
import type { FailureCause, TestResult } from '../rule-tests/rule-test.ts';
import { runTests } from '../rule-tests/run-tests.ts';
import { type Analysis, type FileView, locationOf } from './analysis.ts';
import type { TestOutcome } from './types.ts';

/** Tests need a bundle, and a project of more than this takes a noticeable time to compile. */
const QUICK_PROJECT_BYTES = 100_000;

const runs = new WeakMap<Analysis, Promise<TestResult[]>>();

const hasTests = ({ file }: FileView): boolean =>
  filesWithTests([file])
    .flatMap(statementsIn)
    .some(({ key }) => key);

export function areTestsSlow(view: FileView): boolean {
  const bytes = view.analysis.views.reduce((sum, { file }) => sum + file.source.text.length, 0);
  return bytes > QUICK_PROJECT_BYTES && !runs.has(view.analysis) && hasTests(view);
}

/** Unlike `privet test`, it also runs while the rules have errors. The faulty lines are then left out. */
export async function testOutcomes(view: FileView): Promise<TestOutcome[]> {
  if (!hasTests(view)) return [];
  const { analysis, file, positions } = view;
  const run = runs.get(analysis) ?? runAll(analysis);
  runs.set(analysis, run);
  return (await run)
    .filter(({ test }) => test.source === file.source)
    .map((result) => ({
      range: positions.rangeOf(result.test.range),
      title: displayText(result.test.title),
      status: result.status,
      message: result.status === 'failed' ? result.message : result.status === 'skipped' ? result.reason : undefined,
      related: result.status === 'failed' ? result.causes.flatMap((cause) => placeOf(analysis, cause)) : [],
    }));
}

async function runAll({ project, views }: Analysis): Promise<TestResult[]> {
  const files = filesWithTests(views.map(({ file }) => file));
  try {
    return await runTests(files, openBundle(await emitBundle(buildModel(project, []))));
  } catch (error) {
    const reason = `the rules cannot be run: ${causeOf(error)}`;
    return readTests(files).tests.map((test) => ({ test, status: 'skipped', reason }));
  }
}

function placeOf({ views }: Analysis, cause: FailureCause): TestOutcome['related'] {
  const view = views.find(({ file }) => file.name === cause.file || file.path === cause.file);
  if (!view || cause.line > view.file.source.lineCount) return [];
  return [{ ...locationOf(view, view.file.source.lineRange(cause.line)), message: cause.text }];
}
