import type { BlockList, Socket } from 'node:net';
import type { Endpoint } from '../base/endpoint.ts';
import type { Logger } from '../base/logger.ts';
import { throttledAlert } from '../base/throttled-alert.ts';
import { headTimeoutSeconds } from '../transport/context.ts';
import { peerOf } from '../transport/net/addresses.ts';
import { readProxyHeader } from '../transport/net/proxy-protocol.ts';
import { inSubnets, subnetsOf } from '../transport/net/subnets.ts';
import { acceptTls } from '../transport/tls/listener-tls.ts';
import { ConnectionLimit, type Evictable, type Slot } from './access/connection-limit.ts';
import { MAX_AWAITING_RESET, mayConnect, resetConnection } from './access/refuse-client.ts';
import type { ClientAddresses } from './client-connection.ts';
import type { ProxyContext } from './context.ts';
import { type ListenAddress, localOf } from './listeners.ts';

/** A balancer sends its header at once. */
const PROXY_HEADER_SECONDS = 10;

/** Gets a connection that may be served or, without a slot, one that must be refused with a 503. */
type OnAdmitted = (socket: Socket, addresses: ClientAddresses, slot: Slot | undefined) => void;

/** Takes a new connection up to its first request: PROXY header, access rules, connection limit, and TLS. */
export class Admission {
  private readonly limit: ConnectionLimit;
  /** How many refused connections may be open, so that they can be answered. The rest are closed at once. */
  private readonly maxRefused: number;
  private readonly balancers: BlockList | undefined;
  private readonly waiting = new Set<Socket>();
  private readonly log: Logger;
  private refused = 0;

  constructor(
    private readonly context: ProxyContext,
    descriptors: number,
    private readonly onAdmitted: OnAdmitted,
  ) {
    const { balancers = [], log } = context.options;
    this.limit = new ConnectionLimit(descriptors);
    this.maxRefused = Math.min(MAX_AWAITING_RESET, Math.ceil(descriptors / 16));
    this.balancers = balancers.length > 0 ? subnetsOf(balancers) : undefined;
    this.log = log;
  }

  accept(socket: Socket, listener: ListenAddress): void {
    const peer = peerOf(socket);
    if (peer.host === '') socket.destroy();
    else if (this.balancers && inSubnets(this.balancers, peer.host)) this.readBalancerHeader(socket, peer, listener);
    else this.admit(socket, peer, listener);
  }

  /** Closes the connections that have not got as far as a request. */
  close(): void {
    for (const socket of this.waiting) socket.destroy();
  }

  private readBalancerHeader(socket: Socket, balancer: Endpoint, listener: ListenAddress): void {
    const wait = this.wait(socket, balancer, PROXY_HEADER_SECONDS);
    if (wait === undefined) return;
    readProxyHeader(socket, (header) => {
      wait.end().release();
      if (!(header instanceof Error)) return this.admit(socket, header.client ?? balancer, listener);
      // A balancer's health check may just connect and close.
      if (socket.bytesRead > 0)
        throttledAlert(
          this.log,
          'balancer',
          `Closed a connection from the balancer ${balancer.host}: ${header.message}`,
        );
      socket.destroy();
    });
  }

  private admit(socket: Socket, peer: Endpoint, listener: ListenAddress): void {
    const { access } = this.context.rules;
    if (access.pending) this.admitAfter(access.pending, socket, peer, listener);
    else if (!mayConnect(access, peer, this.log)) resetConnection(socket, this.maxRefused);
    else if (listener.tls) this.admitOverTls(socket, peer, listener);
    else {
      const slot = this.slotFor(socket, peer);
      if (slot || this.mayAnswerRefusal(socket))
        this.onAdmitted(socket, { peer, local: localOf(socket, listener) }, slot);
    }
  }

  /** The names in the access rules are still being looked up. */
  private admitAfter(lookUps: Promise<void>, socket: Socket, peer: Endpoint, listener: ListenAddress): void {
    const wait = this.wait(socket, peer, Number.POSITIVE_INFINITY);
    if (wait === undefined) return;
    void lookUps.then(() => {
      wait.end().release();
      if (!socket.destroyed) this.admit(socket, peer, listener);
    });
  }

  private admitOverTls(socket: Socket, peer: Endpoint, listener: ListenAddress): void {
    const { options, rules } = this.context;
    if (options.listenerTls === undefined) return void socket.destroy();
    const wait = this.wait(socket, peer, headTimeoutSeconds(rules.settings));
    if (wait === undefined) return;
    const local = localOf(socket, listener);
    acceptTls(socket, options.listenerTls, (secured) => {
      const slot = wait.end();
      if (!(secured instanceof Error)) return this.onAdmitted(secured, { peer, local }, slot);
      slot.release();
      this.log.error?.(`Closed a connection from ${peer.host}: ${secured.message}`);
    });
  }

  /** Holds a slot for a connection that is not yet ready, and closes it after `seconds`, or at once if there is no room. */
  private wait(socket: Socket, peer: Endpoint, seconds: number): { end(): Slot } | undefined {
    const slot = this.slotFor(socket, peer);
    if (slot === undefined) return void socket.destroy();
    const { timers } = this.context;
    const timer = timers.add(() => socket.destroy());
    timer.set(seconds);
    this.waiting.add(socket.on('error', () => undefined));
    const end = (): Slot => {
      timers.remove(timer);
      this.waiting.delete(socket);
      return slot;
    };
    return { end };
  }

  private slotFor(socket: Socket, { host }: Endpoint): Slot | undefined {
    const holder: Evictable = { idle: true, destroy: () => socket.destroy() };
    const slot = this.limit.admit(host, holder);
    if (!slot)
      throttledAlert(
        this.log,
        'limit',
        `Refusing connections from ${host}: file descriptors are running short (see ulimit -n)`,
      );
    return slot;
  }

  private mayAnswerRefusal(socket: Socket): boolean {
    if (this.refused >= this.maxRefused) socket.destroy();
    else {
      this.refused++;
      socket.once('close', () => this.refused--);
    }
    return !socket.destroyed;
  }
}
