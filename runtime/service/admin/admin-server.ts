import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type Endpoint, formatEndpoint } from '../../base/endpoint.ts';
import { causeOf } from '../../base/error-cause.ts';
import type { Logger } from '../../base/logger.ts';
import { explaining } from '../failure.ts';
import type { DeviceObserver } from '../hosting/proxy-host.ts';
import type { DeviceStatus } from '../status.ts';
import type { Metrics } from './metrics.ts';

const MAX_ADMIN_CONNECTIONS = 256;
const ADMIN_TIMEOUT_MS = 30_000;

interface Administered {
  status(): DeviceStatus;
  /** Brings the observer up to date. */
  report(): Promise<void>;
}

interface Answer {
  readonly status: number;
  readonly body: string;
  readonly type?: string;
}

/** Serves `/healthz`, `/status` and `/metrics`, and gives the observer that feeds the metrics. */
export async function startAdminServer(address: Endpoint, log: Logger, device: Administered): Promise<DeviceObserver> {
  const metrics = new (await import('./metrics.ts')).Metrics(device.status);
  const server = process.getBuiltinModule('node:http').createServer(async (request, response) => {
    const { status, body, type = 'text/plain; charset=utf-8' } = await answer(request, device, metrics);
    const headers = { 'Content-Type': type, 'Content-Length': Buffer.byteLength(body), 'Cache-Control': 'no-store' };
    response.writeHead(status, status === 405 ? { ...headers, Allow: 'GET, HEAD' } : headers).end(body);
  });
  server.maxConnections = MAX_ADMIN_CONNECTIONS;
  server.timeout = ADMIN_TIMEOUT_MS;
  await explaining(`cannot listen on ${formatEndpoint(address)} for --admin`, () =>
    once(server.listen(address.port, address.host || undefined), 'listening'),
  );
  server.on('error', (error) => log.error?.(`Admin port: ${causeOf(error)}`));
  const { address: host, port } = server.address() as AddressInfo;
  log.notice(`Status and metrics are at http://${formatEndpoint({ host, port })}/status`);
  return metrics;
}

async function answer({ method, url = '' }: IncomingMessage, device: Administered, metrics: Metrics): Promise<Answer> {
  if (method !== 'GET' && method !== 'HEAD') return { status: 405, body: 'Use GET.\n' };
  switch (url.split('?')[0]) {
    case '/healthz':
      return device.status().healthy ? { status: 200, body: 'ok\n' } : { status: 503, body: 'not serving\n' };
    case '/status':
      return { status: 200, type: 'application/json', body: `${JSON.stringify(device.status())}\n` };
    case '/metrics':
      await device.report();
      return { status: 200, type: metrics.registry.contentType, body: await metrics.registry.metrics() };
    default:
      return { status: 404, body: 'There are /healthz, /status and /metrics.\n' };
  }
}
