import { asOwnCode } from '../support/natives.ts';
import { optionsOf } from '../support/options.ts';
import { pruner } from '../support/prune.ts';
import { fetchDetails, requestMatcher } from '../support/requests.ts';
import { shadowProperties } from '../support/shadow-properties.ts';
import { wrap } from '../support/wrap.ts';

const { parse, stringify } = JSON;

export default function jsonPruneFetchResponse(paths = '', required = '', ...rest: string[]): void {
  if (!paths) return;
  const prune = pruner(paths, required);
  const matches = requestMatcher(optionsOf(rest).propsToMatch ?? '');

  async function pruned(response: Response): Promise<Response> {
    // An event stream never ends.
    if (response.headers.get('content-type')?.includes('event-stream')) return response;
    try {
      const value = parse(await response.clone().text());
      const before = stringify(value);
      asOwnCode(() => prune(value));
      const after = stringify(value);
      const { url, type, redirected } = response;
      return after === before ? response : shadowProperties(new Response(after, response), { url, type, redirected });
    } catch {
      return response;
    }
  }

  wrap(window, 'fetch', (parameters, proceed) => {
    const isWanted = asOwnCode(() => matches(fetchDetails(parameters)));
    const response = proceed() as Promise<Response>;
    return isWanted ? response.then(pruned) : response;
  });
}
