import { once } from 'node:events';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type Endpoint, formatEndpoint } from '../../base/endpoint.ts';
import { causeOf } from '../../base/error-cause.ts';
import { withErrorContext } from '../../base/error-context.ts';
import type { Logger } from '../../base/logger.ts';
import type { RequestRecord } from '../../message/request-record.ts';
import type { DeviceObserver } from '../hosting/proxy-host.ts';
import type { DeviceStatus } from '../status.ts';
import { AdminToken } from './admin-token.ts';
import { type Answer, jsonAnswer, UNAUTHORIZED } from './answer.ts';
import type { Metrics } from './metrics.ts';
import { RequestLog } from './request-log.ts';

const MAX_ADMIN_CONNECTIONS = 256;
const ADMIN_TIMEOUT_MS = 30_000;
const DEFAULT_REQUEST_LOG_SIZE = 1000;
const ROUTES = ['/healthz', '/status', '/metrics', '/requests'];

interface AdminOptions {
  readonly admin?: Endpoint;
  /** Without it there is no request log. */
  readonly adminToken?: string;
  /** How many records the request log holds. */
  readonly requestLogSize?: number;
}

/** What the admin port needs from the process that it serves. */
export interface Administered {
  status(): DeviceStatus;
  /** Resolves once the workers have sent all their records. */
  report(): Promise<void>;
  /** Checks for new rules now, and resolves once they are in force or have been refused. */
  reload(): Promise<void>;
}

export interface AdminContext {
  readonly address: Endpoint;
  readonly device: Administered;
  readonly token: AdminToken;
  readonly requests: RequestLog;
}

/** The hook through which `privet run` adds the console. */
export interface AdminExtension {
  /** Where to listen without `--admin`. If that port is taken, any free one is used. */
  defaultAddress(): Endpoint | undefined;
  start(context: AdminContext): Promise<AdminHandler>;
}

export interface AdminHandler {
  /** Gets every request but those for the admin port's own routes, and must check the token. */
  answer(request: IncomingMessage): Promise<Answer>;
  /** Gets every record in place of the request log, and adds to the log those that belong there. */
  requestEnded(record: RequestRecord): void;
}

/** Opens the admin port, if there is to be one, and gives the observer that feeds its metrics and request log. */
export async function startAdminServer(
  options: AdminOptions,
  log: Logger,
  device: Administered,
  extension?: AdminExtension,
): Promise<DeviceObserver | undefined> {
  const wanted = options.admin ?? extension?.defaultAddress();
  if (wanted === undefined) return undefined;
  const metrics = new (await import('./metrics.ts')).Metrics(device.status);
  const token = options.adminToken === undefined ? undefined : new AdminToken(options.adminToken);
  const requests = new RequestLog(token ? (options.requestLogSize ?? DEFAULT_REQUEST_LOG_SIZE) : 0);
  let handler: AdminHandler | undefined;

  const server = process.getBuiltinModule('node:http').createServer(async (request, response) => {
    // The timeout is for a silent client. An answer may take longer, as when the console updates the lists.
    response.on('timeout', () => {
      if (!request.complete || response.headersSent) response.destroy();
    });
    const route = (request.url ?? '').split('?')[0];
    const answer =
      handler && !ROUTES.includes(route)
        ? handler.answer(request)
        : answerRoute(route, request, { device, metrics, token, requests });
    send(response, await answer.catch((error) => ({ status: 500, body: `${causeOf(error)}\n` })));
  });
  server.maxConnections = MAX_ADMIN_CONNECTIONS;
  server.timeout = ADMIN_TIMEOUT_MS;
  const address = await listen(server, wanted, options.admin === undefined, log);
  server.on('error', (error) => log.error?.(`Admin port: ${causeOf(error)}`));
  log.notice(`Status and metrics are at http://${formatEndpoint(address)}/status`);
  if (token) handler = await extension?.start({ address, device, token, requests });

  return {
    requestEnded(record) {
      metrics.requestEnded(record);
      if (handler) handler.requestEnded(record);
      else requests.add(record);
    },
    budgetSpent: () => metrics.budgetSpent(),
  };
}

async function listen(server: Server, wanted: Endpoint, isDefault: boolean, log: Logger): Promise<Endpoint> {
  const bind = (port: number) => once(server.listen(port, wanted.host || undefined), 'listening');
  await withErrorContext(
    `cannot listen on ${formatEndpoint(wanted)} for ${isDefault ? 'the console' : '--admin'}`,
    () =>
      bind(wanted.port).catch((error) => {
        if (!isDefault || error.code !== 'EADDRINUSE') throw error;
        log.notice(`${formatEndpoint(wanted)} is in use, so the console gets another port`);
        return bind(0);
      }),
  );
  const { address: host, port } = server.address() as AddressInfo;
  return { host, port };
}

interface Sources {
  readonly device: Administered;
  readonly metrics: Metrics;
  readonly token: AdminToken | undefined;
  readonly requests: RequestLog;
}

async function answerRoute(route: string, request: IncomingMessage, sources: Sources): Promise<Answer> {
  const { device, metrics, token, requests } = sources;
  if (route === '/requests' && !token?.authorizes(request)) return UNAUTHORIZED;
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    return { status: 405, body: 'Use GET.\n', headers: { Allow: 'GET, HEAD' } };
  }
  switch (route) {
    case '/healthz':
      return device.status().healthy ? { status: 200, body: 'ok\n' } : { status: 503, body: 'not serving\n' };
    case '/status':
      return jsonAnswer(device.status());
    case '/metrics': {
      await device.report();
      const { registry } = metrics;
      return { status: 200, body: await registry.metrics(), headers: { 'Content-Type': registry.contentType } };
    }
    case '/requests':
      await device.report();
      // Records arrive as requests end, and from workers in batches.
      return jsonAnswer(requests.newestFirst().sort((a, b) => Date.parse(b.time) - Date.parse(a.time)));
    default:
      return { status: 404, body: `The routes are ${ROUTES.join(', ')}.\n` };
  }
}

function send(response: ServerResponse, { status, body, headers }: Answer): void {
  response
    .writeHead(status, {
      'Content-Type': 'text/plain; charset=utf-8',
      'Content-Length': Buffer.byteLength(body),
      'Cache-Control': 'no-store',
      'X-Content-Type-Options': 'nosniff',
      ...headers,
    })
    .end(body);
}
