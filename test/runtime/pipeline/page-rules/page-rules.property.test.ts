import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parsePageRule } from '../../../../grammar/lists/page-rules/parse-page-rule.ts';
import { ElementRemover } from '../../../../runtime/pipeline/page-rules/html/element-remover.ts';
import { Injector } from '../../../../runtime/pipeline/page-rules/html/injector.ts';
import { propertyOptions } from '../../../support/property.ts';
import { rulesetOf } from '../../../support/rules.ts';

const joined = (...pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 24, size: 'max' }).map((all) => all.join(''));

test('any selector is refused, or written in a form that is safe and reads back the same', () => {
  const pieces =
    'a|.b|#c| |>|+|,|[d="|"]|[e]|</style>|\\|\\31 |:not(|:has(|:has-text(|)|)|{|}|/*|\xc3\xa9|:style(f:g)'.split('|');
  const cssOf = (body: string) => {
    const text = `a.test##${body}`;
    const rule = parsePageRule({ text, start: 0, end: text.length }, () => {});
    const steps = typeof rule === 'object' && rule.body?.kind === 'ElementQuery' ? rule.body.steps : [];
    return steps[0]?.kind === 'CssStep' ? steps[0].text : undefined;
  };
  const bodies = fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((all) => all.join(''));
  const holds = (body: string) => {
    const css = cssOf(body);
    if (css === undefined) return;
    assert.match(css, /^[ -;=-~]+$/);
    assert.equal(cssOf(css), css);
  };
  fc.assert(fc.property(bodies, holds), propertyOptions(3000));
});

test('how a page is cut into chunks changes nothing, and no other byte is lost', async () => {
  const { pageRules } = await rulesetOf({ 'list.txt': '[Adblock]\na.test##^script:has-text(ad)\na.test##^div > p\n' });
  const filters =
    pageRules
      ?.rulesFor({ host: 'a.test', generic: true, specific: true })
      .flatMap((rule) => (rule[0] === 'html' ? [rule[2]] : [])) ?? [];
  const pages = joined(
    ...'<!doctype html>|<html>|<head a=">">|<script>|</script>|<!--|-->|<|-|ad| |<div>|</div>|<p>|<title>|</title>|<a b=|"|>'.split(
      '|',
    ),
  );
  const through = (editor: Injector | ElementRemover, page: string, size: number) =>
    (page.match(new RegExp(`.{1,${size}}`, 'gs')) ?? []).map((chunk) => editor.write(chunk)).join('') + editor.end();
  const holds = (page: string, size: number) => {
    const injected = through(new Injector('@', String), page, size);
    assert.equal(injected, through(new Injector('@', String), page, 9999));
    assert.equal(injected.replace('@', ''), page);
    assert.equal(through(new ElementRemover([]), page, size), page);
    assert.equal(through(new ElementRemover(filters), page, size), through(new ElementRemover(filters), page, 9999));
  };
  fc.assert(fc.property(pages, fc.integer({ min: 1, max: 9 }), holds), propertyOptions(1000));
});
