import type { ResponseHead } from '../message/head.ts';
import type { Channel, ChannelListener } from '../transport/net/channel.ts';
import { linger } from '../transport/net/linger.ts';
import type { ServerConnection } from './server-pool.ts';
import type { Stage, Transaction } from './transaction.ts';

export const CONNECTION_ESTABLISHED: ResponseHead = {
  version: 'HTTP/1.1',
  status: 200,
  reason: 'Connection established',
  headers: [],
};

/** When the proxy stops, a tunnel that is silent for this long is taken to be idle. */
const STOPPING_SECONDS = 0.5;

/** Passes bytes both ways unseen, after a CONNECT or a 101. Each direction can end by itself. */
export class Tunnel implements Stage, ChannelListener {
  private readonly transaction: Transaction;
  private readonly client: Channel;
  private readonly server: ServerConnection;

  constructor(transaction: Transaction, server: ServerConnection) {
    this.transaction = transaction;
    this.client = transaction.connection.channel;
    this.server = server;
  }

  /** Sends `head`, and then whatever either side has sent ahead. */
  open(head: ResponseHead): void {
    const { transaction } = this;
    transaction.stage = this;
    transaction.reply.beginTunnel(head);
    transaction.report('tunnelled');
    transaction.connection.timer.set(transaction.rules.patience);
    transaction.forgetRules();
    this.client.listener = this;
    this.server.channel.listener = this;
    this.onInput();
  }

  onInput(): void {
    const { client, transaction } = this;
    const server = this.server.channel;
    transaction.connection.timer.renew();
    transaction.reply.bodyBytes += server.input.length;
    pass(server, client);
    pass(client, server);
    if (server.failure !== undefined) this.closeAfter(server, client);
    else if (client.failure !== undefined) this.closeAfter(client, server);
  }

  onProgress(): void {
    this.onInput();
  }

  onFault(): void {
    this.transaction.connection.reset();
  }

  stop(): void {
    this.transaction.connection.timer.shorten(STOPPING_SECONDS);
  }

  release(): void {
    this.server.close();
  }

  /** An orderly end is passed on as one, and a broken connection as a reset. */
  private closeAfter(gone: Channel, other: Channel): void {
    const { connection } = this.transaction;
    gone.listener = undefined;
    if (gone.ended) linger(other, connection.timer, () => connection.destroy());
    else {
      other.reset();
      connection.reset();
    }
  }
}

function pass(from: Channel, to: Channel): void {
  if (from.input.length > 0) to.output.sendBytes(from.input.take(from.input.length));
  if (from.ended) to.output.end();
  else to.output.flush();
  from.hold(to.output.congested);
}
