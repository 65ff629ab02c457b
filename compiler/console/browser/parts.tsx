// Small pieces that several views share.
import type { ComponentChildren } from 'preact';
import { linkTo } from './hooks.ts';

export function Place({ file, line }: { file: string; line: number }) {
  return (
    <a class="place" href={linkTo('editor', { file, line: String(line) })} title={file}>
      {file.replace(/^https?:.*\/(?=.)/, '')}:{line}
    </a>
  );
}

interface CardProps {
  readonly title: string;
  /** Shown at the other end of the title's row. */
  readonly tools?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Card({ title, tools, children }: CardProps) {
  return (
    <section class="card" aria-label={title}>
      <div class="card-head">
        <h2>{title}</h2>
        {tools}
      </div>
      {children}
    </section>
  );
}

interface ChoicesProps<Value extends string> {
  readonly label: string;
  readonly choices: readonly (readonly [value: Value, text: ComponentChildren])[];
  readonly value: Value;
  onChange(value: NoInfer<Value>): void;
}

/** Radio buttons that look like one segmented control. */
export function Choices<Value extends string>({ label, choices, value, onChange }: ChoicesProps<Value>) {
  return (
    <fieldset class="choices" aria-label={label}>
      {choices.map(([each, text]) => (
        <label key={each}>
          <input type="radio" name={label} checked={each === value} onChange={() => onChange(each)} />
          {text}
        </label>
      ))}
    </fieldset>
  );
}

export function Switch({ label, on, onChange }: { label: string; on: boolean; onChange(on: boolean): void }) {
  return (
    <label class="switch">
      <input type="checkbox" checked={on} onChange={(event) => onChange(event.currentTarget.checked)} />
      {label}
    </label>
  );
}
