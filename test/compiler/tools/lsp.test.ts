import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, test } from 'node:test';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { runPrivet } from '../../support/cli.ts';
import { span, startEditor } from '../../support/lsp-client.ts';
import { type Files, tempFolder } from '../../support/temp-folder.ts';

const ACTIONS = `{{alias}}
fragile = -block -filter{tidy}
{+block{Größe 😀} +filter{tidy}}
.ads.example
{Fragile}
shop.example
# Sticky Actions = -filter{tidy}
`;
const FILTERS = 'FILTER: tidy Tidies *up*.\ns/(a+)\\d/$1é/g\nCLIENT-HEADER-FILTER: tidy Another kind.\ns/a/b/\n';
const PROJECT = {
  config: 'actionsfile user.action\nfilterfile user.filter\n',
  'user.action': ACTIONS,
  'user.filter': FILTERS,
};

const root = tempFolder();
const editor = await startEditor(root, {
  textDocument: { documentSymbol: { hierarchicalDocumentSymbolSupport: true } },
});
after(async () => assert.deepEqual([await editor.quit(), editor.logged], [0, []]));

let projects = 0;

/** Writes the files into a folder of their own, and gives the way from their names to the editor's. */
function project(files: Files = PROJECT) {
  const folder = `my rülés ${++projects}`;
  const within = (name: string) => `${folder}/${name}`;
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, within(name))), { recursive: true });
    fs.writeFileSync(path.join(root, within(name)), text);
  }
  return within;
}

const codes = (diagnostics) => diagnostics.map(({ code }) => code);
const applied = (text: string, edits) => TextDocument.applyEdits(TextDocument.create('', '', 0, text), edits);

/** Opens a text, and asks at its `‸`. */
async function askAt(method: string, name: string, marked: string, params = {}) {
  const text = marked.replace('‸', '');
  await editor.open(name, text);
  const position = TextDocument.create('', '', 0, text).positionAt(marked.indexOf('‸'));
  return editor.ask(method, name, { position, ...params });
}

test('diagnostics follow the typing, in UTF-16 columns, and their quick fixes mend the text', async () => {
  const name = project()('user.action');
  assert.deepEqual(await editor.open(name, ACTIONS), []);
  const [diagnostic] = await editor.change(name, { range: span(2, 29, 30), text: 'i' });
  assert.deepEqual([diagnostic.code, diagnostic.range, diagnostic.severity], ['missing-filter', span(2, 26, 30), 2]);
  const [fix, suppression] = await editor.ask('codeAction', name, { range: span(2, 27), context: { diagnostics: [] } });
  const editsOf = (action) => action.edit.changes[editor.uriOf(name)];
  const faulty = ACTIONS.replace('+filter{tidy}', '+filter{tidi}');
  assert.equal(applied(faulty, editsOf(fix)), ACTIONS);
  assert.deepEqual(await editor.change(name, { text: applied(faulty, editsOf(suppression)) }), []);

  const text = '\ufeff{+block{é}}\r\nhttp://a.example/\r\n';
  await editor.change(name, { text });
  const [scheme] = await editor.ask('codeAction', name, { range: span(1, 0), context: { diagnostics: [] } });
  assert.equal(applied(text, editsOf(scheme)), text.replace('http://', ''));
  assert.deepEqual((await editor.change(name, { text: '\ufeff{+blok}\n/\n' }))[0].range, span(0, 2, 7));
});

test('unsaved text counts in the other files, open or not, until it is closed', async () => {
  const within = project();
  await editor.open(within('user.filter'), 'FILTER: other d\n');
  assert.deepEqual(codes(await editor.diagnostics(within('user.action'))), ['missing-filter']);
  assert.deepEqual(codes(await editor.open(within('user.action'), ACTIONS)), ['missing-filter']);
  await editor.close(within('user.filter'));
  await editor.diagnostics(within('user.action'), (found) => found.length === 0);
  await editor.open(within('config'), 'actionsfile user.action\n');
  await editor.diagnostics(within('user.action'), (found) => codes(found).includes('missing-filter'));
});

test('a change on the disk is noticed', async () => {
  const within = project();
  await editor.open(within('user.action'), ACTIONS);
  fs.writeFileSync(path.join(root, within('user.filter')), '');
  editor.notify('workspace/didChangeWatchedFiles', {
    changes: [{ uri: editor.uriOf(within('user.filter')), type: 2 }],
  });
  assert.deepEqual(codes(await editor.diagnostics(within('user.action'), (found) => found.length > 0)), [
    'missing-filter',
  ]);
});

test('the config is found above the file, elsewhere in the workspace, in a checkout, and through a link', async () => {
  const rules = { 'rules/a.action': '{+filter{tidy}}\n/\n', 'rules/a.filter': FILTERS };
  const names = 'actionsfile a.action\nfilterfile a.filter\n';
  for (const config of [
    { config: `confdir rules\n${names}` },
    { 'etc/p.conf': `confdir ../rules\n${names}` },
    { 'rules/config': `confdir /absent/privoxy\n${names}` },
  ]) {
    const name = project({ ...rules, ...config })('rules/a.action');
    editor.notify('workspace/didChangeWatchedFiles', { changes: [] });
    assert.deepEqual(await editor.open(name, rules['rules/a.action']), [], Object.keys(config)[0]);
  }
  const within = project({ ...rules, config: `confdir link\n${names}` });
  fs.symlinkSync('rules', path.join(root, within('link')));
  assert.deepEqual(codes(await editor.open(within('rules/a.action'), '{+filter{tidy} +blok}\n/\n')), [
    'unknown-action',
  ]);
});

test('configs, trust files, lists and unsaved buffers get diagnostics too', async () => {
  const within = project({});
  assert.deepEqual(codes(await editor.open(within('config'), 'toggel')), ['unknown-directive']);
  assert.deepEqual(codes(await editor.open(within('trust'), '~http://a.example\n')), ['scheme-in-pattern']);
  assert.deepEqual(codes(await editor.open(within('hosts'), '0.0.0.0 a.test\n192.0.2.1 b.test\n')), ['not-a-sink']);
  assert.deepEqual(codes(await editor.open('untitled:Untitled-1', 'a.test\n', 'privet-actions')), [
    'text-before-header',
  ]);
});

test('completion works in unfinished lines', async () => {
  const within = project();
  const cases = [
    ['user.action', '{+block{é😀} +hide-us‸', '+hide-user-agent'],
    ['user.action', '{+block{x} \\\n  -fil‸', '-filter'],
    ['user.action', '{+filter{t‸', 'tidy'],
    ['user.action', '{ +hide-referrer{‸} }', 'forge'],
    ['user.action', '{{alias}}\nfragile = -block\n{fr‸', 'fragile'],
    ['user.action', '{{alias}}\nfragile = -bl‸', '-block'],
    ['user.action', '{{al‸', '{{alias}}'],
    ['user.action', '# Blocked U‸', 'Blocked URL = '],
    ['user.action', '# privet-disable-file star‸', 'star-label'],
    ['user.filter', 'SERVER-‸', 'SERVER-HEADER-TAGGER:'],
    ['config', 'listen-a‸', 'listen-address'],
    ['config', 'filterfile us‸', 'user.filter'],
    ['list.txt', '||a.test^$script,~third‸', 'third-party'],
  ];
  for (const [name, marked, label] of cases) {
    const item = (await askAt('completion', within(name), marked)).find((each) => each.label === label);
    const typed = [...label].map((_, index) => label.slice(0, index)).findLast((start) => marked.includes(`${start}‸`));
    assert.equal(applied(marked.replace('‸', ''), [item?.textEdit]), marked.replace(`${typed}‸`, label), marked);
  }
  assert.deepEqual(await askAt('completion', within('user.action'), '{+block{x}} # +b‸'), []);
  assert.deepEqual(await askAt('completion', within('user.action'), '{+server-header-filter{‸'), []);
});

test('hover gives the reference text, and says what a pattern matches', async () => {
  const within = project();
  const cases = [
    ['user.action', '{+bl‸ock{x}}', /403 page/],
    ['user.action', '{+bl‸ock{x', /403 page/],
    ['user.action', '{+filter{ti‸dy}}', /Tidies \\\*up\\\*\.\n\nDefined in user\.filter, line 1/],
    ['user.action', '{{alias}}\nx = -block -filter\n{‸x}', /`-block` `-filter`/],
    ['user.action', '{-block}\n.ex‸ample.com', /`example.com` and all of its subdomains, with any path/],
    [
      'user.action',
      '{-block}\nads.:80/.*\\.(gif|pn‸g)$',
      /starts with the label `ads`, on port `80`, whose path is exactly `\/`, then anything, then `\.`, then \(either `gif` or `png`\)/,
    ],
    ['user.action', '{-block}\na.test/`[x](y)‸', /`a.test` only.* starts with `` \/` ``/],
    ['user.action', '{-block}\nTAG:^ima‸ge', /a tag that starts with `image`/],
    ['list.txt', '||a.te‸st^$script', /`a.test` and all of its subdomains.*Matches scripts/s],
    ['list.txt', '||a.test^$scr‸ipt', /^`script`/],
    ['config', 'socket-ti‸meout 5', /The default is `300`/],
  ] as const;
  for (const [name, marked, expected] of cases)
    assert.match((await askAt('hover', within(name), marked)).contents.value, expected);
});

test('definition, references and rename follow a filter across files, and an alias in its own', async () => {
  const within = project();
  const [actions, filters] = [within('user.action'), within('user.filter')];
  await editor.open(actions, ACTIONS);
  const onFilter = { position: { line: 2, character: 27 } };
  assert.deepEqual(await editor.ask('definition', actions, onFilter), {
    uri: editor.uriOf(filters),
    range: span(0, 8, 12),
  });
  const references = await editor.ask('references', filters, {
    position: { line: 0, character: 9 },
    context: { includeDeclaration: false },
  });
  assert.deepEqual(
    references.map(({ range }) => range),
    [span(1, 25, 29), span(2, 26, 30), span(6, 27, 31)],
  );

  const { changes } = await editor.ask('rename', actions, { ...onFilter, newName: 'neat' });
  assert.equal(applied(ACTIONS, changes[editor.uriOf(actions)]), ACTIONS.replaceAll('tidy', 'neat'));
  assert.equal(applied(FILTERS, changes[editor.uriOf(filters)]), FILTERS.replace('tidy', 'neat'));
  const onAlias = { position: { line: 4, character: 2 } };
  const alias = await editor.ask('rename', actions, { ...onAlias, newName: 'gentle' });
  assert.equal(applied(ACTIONS, alias.changes[editor.uriOf(actions)]), ACTIONS.replace(/fragile/gi, 'gentle'));
  assert.equal(
    (await askAt('definition', within('config'), PROJECT.config.replace('user.f', 'us‸er.f'))).uri,
    editor.uriOf(filters),
  );
});

test('a rename that would change the meaning is refused', async () => {
  const name = project()('user.action');
  const text = '{{alias}}\n‸a = -block\nb = a\n';
  for (const [newName, reason] of [
    ['B', /defined already/],
    ['+block', /an action/],
    ['x y', /must not contain " "/],
    ['', /cannot be a name/],
  ] as const) {
    await assert.rejects(askAt('rename', name, text, { newName }), reason);
  }
  await assert.rejects(askAt('rename', name, `${text}{a +block{\n`, { newName: 'c' }), /mend line 4 of user\.action/);
});

test('the outline has blocks, aliases, sections and filters', async () => {
  const within = project();
  const names = async (name: string) =>
    (await editor.ask('documentSymbol', within(name))).map(({ name, children = [] }) =>
      [name, ...children.map((child) => child.name)].join(' '),
    );
  assert.deepEqual(await names('user.action'), ['{{alias}} fragile', '{+block{Größe 😀} +filter{tidy}}', '{Fragile}']);
  assert.deepEqual(await names('user.filter'), ['tidy', 'tidy']);
  assert.deepEqual(await names('config'), ['actionsfile', 'filterfile']);
});

test('semantic tokens go into the regexes', async () => {
  const within = project();
  async function tokens(name: string, line: number) {
    const { data } = await editor.ask('semanticTokens/range', within(name), { range: span(line, 0, 1) });
    const found = [];
    for (let index = 0, column = 0; index < data.length; index += 5) {
      column += data[index + 1];
      const text = PROJECT[name].split('\n')[line].slice(column, column + data[index + 2]);
      found.push(`${text}:${editor.capabilities.semanticTokensProvider.legend.tokenTypes[data[index + 3]]}`);
    }
    return found.join(' ');
  }
  assert.equal(
    await tokens('user.action', 2),
    '{:operator +block:function {:operator Größe 😀:string }:operator +filter:function {:operator tidy:class }}:operator',
  );
  assert.equal(
    await tokens('user.filter', 1),
    's/:keyword (:operator a:regexp +):operator \\d:type /:keyword $1:variable é:string /:keyword g:property',
  );
});

test('formatting gives what fmt gives, and leaves a file with errors alone', async () => {
  const name = project()('user.action');
  const unformatted = '{  +block{é😀}   }\r\n   a.example';
  await editor.open(name, unformatted);
  assert.equal(
    applied(unformatted, await editor.ask('formatting', name)),
    runPrivet(['fmt', '-'], { input: unformatted }).stdout,
  );
  await editor.change(name, { text: '{  +block{x}\n' });
  assert.deepEqual(await editor.ask('formatting', name), []);
});

test('each test shows its result at its line, also in a project so large that its tests wait', async () => {
  const text =
    '# Blocked URL = http://a.test/\n# Allowed URL = http://a.test/\n# Method Test = GET\n{+block{x}}\na.test\n';
  for (const hosts of [1, 10_000]) {
    const list = Array.from({ length: hosts }, (_, index) => `host${index}.test\n`).join('');
    const name = project({ config: 'blocklist list\nactionsfile a.action\n', list })('a.action');
    await editor.open(name, text);
    const [failure] = await editor.diagnostics(name, (found) => found.length > 0);
    assert.deepEqual(
      [failure.code, failure.range.start.line, failure.relatedInformation[0].location.range],
      ['test-failed', 1, span(4, 0, 6)],
    );
    const labels = ['0 ✓ passed', '1 ✗ failed: it is blocked', '2 – skipped: needs a live proxy'];
    assert.deepEqual(
      (await editor.ask('codeLens', name)).map(({ range, command }) => `${range.start.line} ${command.title}`),
      labels,
    );
    const hints = await editor.ask('inlayHint', name, { range: { ...span(0, 0), end: { line: 9, character: 0 } } });
    assert.deepEqual(
      hints.map(({ position, label }) => `${position.line} ${label}`),
      labels,
    );
  }
});

test('of too many diagnostics, those at the edit are kept', async () => {
  const name = project({})('a.action');
  await editor.open(name, `{+block{x}}\n${Array.from({ length: 2500 }, (_, index) => `*.a${index}.test\n`).join('')}`);
  const found = await editor.change(name, { range: span(2501, 0), text: '*.last.test' });
  assert.deepEqual([found.length, found[0].range.start.line], [2000, 2501]);
});

test('no input stops the server', async () => {
  const within = project({});
  const texts = [
    '\0\0\0\0',
    '\ud800{',
    `{-block}\n/${'('.repeat(50_000)}`,
    'x'.repeat(3e6),
    `{${'+a{'.repeat(20_000)}`,
    '\\\n'.repeat(20_000),
  ];
  for (const name of ['a.action', 'a.filter', 'config', 'list']) {
    for (const text of texts) {
      await editor.open(within(name), text);
      for (const method of [
        'completion',
        'hover',
        'definition',
        'documentSymbol',
        'semanticTokens/full',
        'formatting',
      ]) {
        await editor.ask(method, within(name), { position: { line: 0, character: 1e9 } });
      }
      await editor.close(within(name));
    }
  }
  assert.deepEqual(codes(await editor.open(within('config'), 'actionsfile /dev/stdin\nactionsfile .\n')), [
    'unreadable-file',
    'unreadable-file',
  ]);
  for (const body of [
    '{',
    'null',
    '[]',
    '{"id":"x"}',
    '{"jsonrpc":"2.0","method":"textDocument/didChange","params":{}}',
  ])
    editor.sendText(body);
  for (const junk of [
    'junk\r\n\r\n',
    'Content-Length: -5\r\n\r\n',
    'Content-Length: 1\r\nContent-Type: a; charset=b\r\n\r\nx',
  ])
    editor.child.stdin.write(junk);
  await assert.rejects(editor.request('textDocument/hover', {}));
  await assert.rejects(editor.request('no/such/method'));
  assert.equal(await editor.ask('hover', within('absent.action'), { position: { line: -1, character: -1 } }), null);
  assert.deepEqual(codes(await editor.open(within('a.action'), '{+blok}\n/\n')), ['unknown-action']);
  assert.deepEqual(
    editor.logged.splice(0).filter((line) => line.startsWith('cannot check')),
    [],
  );
});
