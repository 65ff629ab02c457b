import type { Socket } from 'node:net';
import { ConnectionLimit } from '../../proxy/access/connection-limit.ts';
import { usableDescriptors } from '../../proxy/access/descriptors.ts';
import type { ListenAddress } from '../../proxy/listeners.ts';
import { peerOf } from '../../transport/net/addresses.ts';
import type { WorkerLink } from './worker-link.ts';

interface Waiting {
  readonly socket: Socket;
  readonly listener: ListenAddress;
  readonly idle: true;
  destroy(): void;
}

/**
 * Hands each new connection to the worker that has been free longest. `node:cluster` does that too, but it closes a port
 * with its last worker, which after `--user` may be for good, and it leaves a connection hanging if its worker dies
 * during the handover.
 */
export class Dispatcher {
  private readonly limit = new ConnectionLimit(usableDescriptors());
  private readonly waiting = new Set<Waiting>();
  private readonly free = new Set<WorkerLink>();

  addWorker(worker: WorkerLink): void {
    this.free.add(worker);
    this.dispatch();
  }

  addConnection(socket: Socket, listener: ListenAddress): void {
    const connection: Waiting = {
      socket,
      listener,
      idle: true,
      destroy: () => {
        this.waiting.delete(connection);
        slot?.release();
        socket.destroy();
      },
    };
    socket.on('error', connection.destroy);
    const slot = this.limit.admit(peerOf(socket).host, connection);
    if (slot === undefined) connection.destroy();
    else this.waiting.add(connection);
    this.dispatch();
  }

  private dispatch(): void {
    const [worker] = this.free;
    const [connection] = this.waiting;
    if (worker === undefined || connection === undefined) return;
    this.free.delete(worker);
    this.waiting.delete(connection);
    worker.handOver(connection.socket, connection.listener).then(
      () => {
        // This closes only the descriptor of this process.
        connection.destroy();
        this.addWorker(worker);
      },
      () => {
        if (!connection.socket.destroyed) this.waiting.add(connection);
        this.dispatch();
      },
    );
  }
}
