import { type Endpoint, parseListenAddress } from '../../../runtime/base/endpoint.ts';
import type { ProxyState } from '../../../runtime/pipeline/exchange/proxy-state.ts';
import type { AdminExtension } from '../../../runtime/service/admin/admin-server.ts';
import type { RunningRules } from '../../console/running-rules.ts';

/** Adds the console to the admin port. Its code is loaded only if that port is opened. */
export class ConsoleExtension implements AdminExtension {
  /** Absent while the console is not served. */
  address: Endpoint | undefined;
  private running: { rules: RunningRules; state: ProxyState } | undefined;

  attach(rules: RunningRules, state: ProxyState): void {
    this.running = { rules, state };
  }

  defaultAddress(): Endpoint | undefined {
    return parseListenAddress(this.running?.rules.ruleset().settings['console-address'] ?? '');
  }

  start: AdminExtension['start'] = async (context) => {
    if (this.running === undefined) throw new Error('the console was started before the rules');
    const { createConsole } = await import('../../console/console-server.ts');
    this.address = context.address;
    this.running.state.change({ kind: 'console', address: context.address });
    return createConsole(context, this.running.rules);
  };
}
