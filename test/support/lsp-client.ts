import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { PRIVET } from './cli.ts';

/** An editor for `privet lsp`, over real pipes. It frames the messages itself, and shares no code with the server. */
export async function startEditor(folder: string, capabilities = {}, program = PRIVET) {
  const child = spawn(process.execPath, [program, 'lsp', '--stdio'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const events = new EventEmitter();
  const published = new Map<string, { version?: number; diagnostics }>();
  const versions = new Map<string, number>();
  const logged: string[] = [];
  let pending = Buffer.alloc(0);
  let requests = 0;

  child.on(
    'exit',
    (status) => events.listenerCount('error') > 0 && events.emit('error', new Error(`ended: ${status}`)),
  );
  child.stdout.on('data', (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    for (;;) {
      const head = /^Content-Length: (\d+)\r\n\r\n/.exec(pending.toString('latin1', 0, 50));
      const end = head ? head[0].length + Number(head[1]) : Number.POSITIVE_INFINITY;
      if (!head || pending.length < end) return;
      const message = JSON.parse(pending.toString('utf8', head[0].length, end));
      pending = pending.subarray(end);
      if (message.method === 'textDocument/publishDiagnostics') published.set(message.params.uri, message.params);
      if (message.method === 'window/logMessage') logged.push(message.params.message);
      events.emit(message.method ?? `answer ${message.id}`, message);
    }
  });

  const sendText = (body: string) => child.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  const notify = (method: string, params?: unknown) => sendText(JSON.stringify({ jsonrpc: '2.0', method, params }));
  async function request(method: string, params?: unknown) {
    sendText(JSON.stringify({ jsonrpc: '2.0', id: ++requests, method, params }));
    const [{ result, error }] = await once(events, `answer ${requests}`);
    if (error) throw new Error(error.message);
    return result;
  }
  const uriOf = (name: string) => (/^[a-z]+:/.test(name) ? name : pathToFileURL(path.join(folder, name)).href);
  const nextVersion = (uri: string) => versions.set(uri, (versions.get(uri) ?? 0) + 1).get(uri);

  /** Waits for diagnostics of the file's latest version that satisfy `wanted`. */
  async function diagnostics(name: string, wanted = (_diagnostics) => true) {
    for (;;) {
      const latest = published.get(uriOf(name));
      const isCurrent = latest && (latest.version ?? 0) === (versions.get(uriOf(name)) ?? 0);
      if (isCurrent && wanted(latest.diagnostics)) return latest.diagnostics;
      await once(events, 'textDocument/publishDiagnostics');
    }
  }

  const initialized = await request('initialize', { processId: null, rootUri: uriOf('.'), capabilities });
  notify('initialized', {});
  return {
    child,
    capabilities: initialized.capabilities,
    logged,
    uriOf,
    sendText,
    notify,
    request,
    diagnostics,
    ask: (method: string, name: string, params = {}) =>
      request(`textDocument/${method}`, { textDocument: { uri: uriOf(name) }, ...params }),
    open(name: string, text: string, languageId = 'plaintext') {
      const uri = uriOf(name);
      notify('textDocument/didOpen', { textDocument: { uri, languageId, version: nextVersion(uri), text } });
      return diagnostics(name);
    },
    change(name: string, ...contentChanges) {
      const uri = uriOf(name);
      notify('textDocument/didChange', { textDocument: { uri, version: nextVersion(uri) }, contentChanges });
      return diagnostics(name);
    },
    close(name: string) {
      versions.delete(uriOf(name));
      notify('textDocument/didClose', { textDocument: { uri: uriOf(name) } });
      return diagnostics(name);
    },
    async quit() {
      await request('shutdown');
      notify('exit');
      return (await once(child, 'exit'))[0];
    },
  };
}

/** The range from one column of a line to another. */
export const span = (line: number, from: number, to = from) => ({
  start: { line, character: from },
  end: { line, character: to },
});
