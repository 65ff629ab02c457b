// Sets CodeMirror up for one file, with the language service behind its diagnostics, colours and completion.
import { autocompletion, type CompletionContext, type CompletionResult } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { type Diagnostic, linter, lintGutter, lintKeymap } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { EditorState, StateEffect, StateField, type Text } from '@codemirror/state';
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from '@codemirror/view';
import type { EditorPosition, EditorRange } from '../../tools/language/types.ts';
import type { FileEntry } from '../api-types.ts';
import type { DraftAnalysis } from '../language-thread.ts';
import { call } from './client.ts';

const LINT_DELAY_MS = 300;

const setColours = StateEffect.define<DecorationSet>();
const colours = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { changes, effects }) => effects.find((effect) => effect.is(setColours))?.value ?? marks.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export function createEditorState(file: FileEntry, text: string, onUpdate: (state: EditorState) => void): EditorState {
  return EditorState.create({
    doc: text,
    extensions: [
      lineNumbers(),
      lintGutter(),
      highlightActiveLine(),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      history(),
      colours,
      EditorView.lineWrapping,
      EditorState.readOnly.of(file.readOnly),
      EditorView.contentAttributes.of({ 'aria-label': `Text of ${file.name}`, tabindex: '0' }),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      EditorView.updateListener.of(({ state, transactions }) => transactions.length > 0 && onUpdate(state)),
      file.readOnly
        ? []
        : [
            linter((view) => analyse(file.path, view), { delay: LINT_DELAY_MS }),
            autocompletion({ override: [(context) => complete(file.path, context)], icons: false }),
          ],
    ],
  });
}

function offsetOf(doc: Text, { line, character }: EditorPosition): number {
  if (line >= doc.lines) return doc.length;
  const { from, to } = doc.line(line + 1);
  return Math.min(from + character, to);
}

const spanOf = (doc: Text, { start, end }: EditorRange) => ({ from: offsetOf(doc, start), to: offsetOf(doc, end) });

async function analyse(path: string, view: EditorView): Promise<Diagnostic[]> {
  const { doc } = view.state;
  const analysis = await call('analyse', { path, text: doc.toString() }).catch(() => undefined);
  if (analysis === undefined || view.state.doc !== doc) return [];
  view.dispatch({ effects: setColours.of(marksOf(doc, analysis.tokens)) });
  return analysis.diagnostics.map(({ range, severity, code, message, hint, fixes }) => ({
    ...spanOf(doc, range),
    severity,
    source: code,
    message: hint === undefined ? message : `${message}; ${hint}`,
    actions: fixes.map((fix) => ({
      name: fix.title,
      // The fix's range holds only for the text that was analysed.
      apply: () =>
        view.state.doc === doc && view.dispatch({ changes: { ...spanOf(doc, fix.range), insert: fix.text } }),
    })),
  }));
}

function marksOf(doc: Text, tokens: DraftAnalysis['tokens']): DecorationSet {
  const marks = tokens.flatMap(({ line, character, length, type }) => {
    const { from, to } = spanOf(doc, { start: { line, character }, end: { line, character: character + length } });
    return to > from ? Decoration.mark({ class: `token-${type}` }).range(from, to) : [];
  });
  return Decoration.set(marks, true);
}

async function complete(path: string, context: CompletionContext): Promise<CompletionResult | null> {
  if (!context.explicit && !context.matchBefore(/[\w+{-]/)) return null;
  const { doc } = context.state;
  const { number, from } = doc.lineAt(context.pos);
  const question = { path, text: doc.toString(), line: number - 1, character: context.pos - from };
  const items = await call('complete', question).catch(() => []);
  if (items.length === 0) return null;
  return {
    ...spanOf(doc, items[0].range),
    options: items.map(({ label, text, detail, documentation }) => ({
      label,
      apply: text,
      detail,
      info: documentation,
    })),
  };
}
