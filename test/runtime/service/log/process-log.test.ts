import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { Writable } from 'node:stream';
import { test } from 'node:test';
import { LOG_TOPICS, type LogTopic } from '../../../../runtime/base/logger.ts';
import { type LogFormatName, MAX_LOG_MESSAGE } from '../../../../runtime/service/log/log-format.ts';
import { MAX_LOG_BACKLOG } from '../../../../runtime/service/log/log-sink.ts';
import { type LogfilePolicy, ProcessLog } from '../../../../runtime/service/log/process-log.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

const RECORD = { client: '::1', method: 'GET', url: '/"a"\n', protocol: 'HTTP/1.1', status: 200, bytes: 5 };
const HOSTILE = 'a\r\nb\x1b[2J caf\xc3\xa9 \xe2\x80\xae';

function open(
  settings: Parameters<ProcessLog['configure']>[0],
  format: LogFormatName = 'text',
  policy: LogfilePolicy = 'any',
) {
  const lines: string[] = [];
  const console = new Writable({
    write(chunk, _encoding, done) {
      if (chunk.length > 0) lines.push(String(chunk));
      done();
    },
  });
  const log = new ProcessLog(format, policy, console);
  log.configure(settings);
  return { log, logger: log.logger, lines };
}

test('each bit gives a writer to its topic alone, and a swap takes it away', () => {
  const { log, logger } = open({ debug: 0 });
  for (const [topic, { bit }] of Object.entries(LOG_TOPICS)) {
    log.configure({ debug: bit });
    assert.deepEqual(
      Object.keys(LOG_TOPICS).filter((name) => logger[name as LogTopic]),
      [topic],
    );
  }
});

test("text lines have Privoxy's shape, and foreign text stays on its line", () => {
  const { logger, lines } = open({ debug: 1024 | 512 });
  logger.crunch?.(HOSTILE);
  logger.access?.(RECORD);
  logger.crunch?.('x'.repeat(MAX_LOG_MESSAGE * 2));
  assert.match(lines[0], /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{3} [\da-f]{8} Crunch: /);
  assert.equal(lines[0].split('Crunch: ')[1], 'a\\x0d\\x0ab\\x1b[2J café \\u202e\n');
  assert.match(lines[1], /^::1 - - \[\d\d\/\w{3}\/\d{4}(:\d\d){3} [+-]\d{4}\] "GET \/\\"a\\"\\x0a HTTP\/1.1" 200 5\n$/);
  assert.ok(lines[2].length < MAX_LOG_MESSAGE + 100 && lines[2].endsWith('[too long, truncated]\n'));
});

test('JSON lines hold the text itself', () => {
  const { logger, lines } = open({ debug: 512 }, 'json');
  logger.alert(HOSTILE);
  logger.access?.(RECORD);
  const [alert, access] = lines.map((line) => JSON.parse(line));
  assert.match(lines[0], /^[ -~é]+\n$/);
  assert.deepEqual([alert.level, alert.message], ['error', 'a\r\nb\x1b[2J café \u202e']);
  assert.deepEqual([access.level, access.request, access.status], ['access', 'GET /"a"\n HTTP/1.1', 200]);
});

test('the file stays pure Common Log Format, and is opened anew on request', async () => {
  const logdir = tempFolder();
  const { log, logger, lines } = open({ debug: 512, logdir, logfile: 'access' });
  logger.notice('started');
  logger.access?.(RECORD);
  await log.flush();
  logger.access?.(RECORD);
  fs.renameSync(path.join(logdir, 'access'), path.join(logdir, 'old'));
  log.reopen();
  logger.access?.({ ...RECORD, status: 404 });
  await log.flush();
  assert.match(fs.readFileSync(path.join(logdir, 'access'), 'utf8'), /^::1 .* 404 5\n$/);
  assert.match(fs.readFileSync(path.join(logdir, 'old'), 'utf8'), /^(::1 .* 200 5\n)+$/);
  assert.equal(lines.length, 1);
});

test('a file that cannot be opened is named once, and its lines go to standard error', () => {
  const { logger, lines } = open({ debug: 1, logdir: path.join(tempFolder(), 'absent'), logfile: 'log' });
  logger.request?.('one');
  logger.request?.('two');
  assert.match(lines.join(''), /^.*Cannot write the log file .*absent.log: no such file.*\n.*one\n.*two\n$/);
});

test('a downloaded bundle can log only to a file that is named like a log', async () => {
  const logdir = tempFolder();
  for (const logfile of ['.profile', 'privet.log']) {
    const { log, logger } = open({ debug: 1, logdir, logfile }, 'text', 'log-names');
    logger.request?.('line');
    await log.flush();
  }
  assert.deepEqual(fs.readdirSync(logdir), ['privet.log']);
});

test('a reader that stalls costs bounded memory, and hears later how much it missed', () => {
  let stalled: (() => void) | undefined;
  let last = '';
  const console = new Writable({
    write(chunk, _encoding, done) {
      last = String(chunk);
      if (stalled) done();
      else stalled = done;
    },
  });
  const { logger } = new ProcessLog('text', 'none', console);
  for (let count = 0; count < 1000; count++) logger.notice('x'.repeat(10_000));
  assert.ok(console.writableLength < MAX_LOG_BACKLOG + 20_000);
  stalled?.();
  logger.notice('again');
  assert.match(last, /\d+ log lines were dropped.*\n.*again\n$/);
});
