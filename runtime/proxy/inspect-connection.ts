import { causeOf } from '../base/error-cause.ts';
import type { Exchange } from '../pipeline/exchange/exchange.ts';
import { acceptTls } from '../transport/tls/client-tls.ts';
import type { Transaction } from './transaction.ts';
import { CONNECTION_ESTABLISHED } from './tunnel.ts';

/** Accepts a CONNECT and takes the server's place in the TLS handshake. No server is contacted yet. */
export function inspectConnection(transaction: Transaction, { target, actions, request }: Exchange): void {
  const { connection, rules, reply } = transaction;
  const { context, channel } = connection;

  async function prepare() {
    try {
      const { clients, servers } = await context.loadInspection(rules.settings);
      return { secureContext: await clients.contextFor(target.host), servers };
    } catch (error) {
      context.options.log.error?.(`Cannot inspect ${target.authority}: ${causeOf(error)}`);
      return undefined;
    }
  }

  transaction.after(prepare(), (tls) => {
    reply.beginTunnel(CONNECTION_ESTABLISHED);
    // As in Privoxy, a connection that cannot be inspected is accepted and then closed. It never passes unseen.
    if (tls === undefined || channel.ended) {
      transaction.finish('failed');
      return;
    }
    transaction.report('tunnelled');
    transaction.abandon();
    connection.inspect(
      acceptTls(channel.release(), tls.secureContext),
      { ...connection.client, tunnel: target },
      { client: tls.servers, verify: !actions.on['ignore-certificate-errors'], connectHeaders: request.headers },
    );
  });
}
