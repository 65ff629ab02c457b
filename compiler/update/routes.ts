import type { Diagnostic } from '../../grammar/source/diagnostic.ts';
import type { Endpoint } from '../../runtime/base/endpoint.ts';
import { openBundle } from '../../runtime/engine/bundle/open-bundle.ts';
import { createUrlMatcher } from '../../runtime/engine/patterns/url-matcher.ts';
import { parseForwardOverride } from '../../runtime/message/route.ts';
import { parseTarget } from '../../runtime/message/target.ts';
import type { DownloadOptions } from '../../runtime/service/download/download.ts';
import { routeFromVariables } from '../../runtime/service/download/proxy-variables.ts';
import type { Checked } from '../compile.ts';
import { emitBundle } from '../emit/emit-bundle.ts';
import { lockedUrl } from '../load/list-url.ts';
import type { ProjectFile } from '../load/project.ts';

const overridesRoutes = ({ kind, source }: ProjectFile): boolean =>
  kind === 'actions' && /forward-override/i.test(source.text);

/** The errors after which a forwarding rule may be missing, so that a download could bypass a proxy that it must use. */
export function routingErrors({ project, diagnostics }: Checked): Diagnostic[] {
  const harmless = new Set(
    project.files.filter((file) => file.kind !== 'config' && !overridesRoutes(file)).map(({ path }) => path),
  );
  return diagnostics.filter(({ severity, file }) => severity === 'error' && !harmless.has(file));
}

/** Routes a download as the proxy would route the request, and by the proxy variables where no rule matches. */
export async function createRouter(
  { project, model }: Checked,
  listen: readonly Endpoint[],
): Promise<DownloadOptions['routeTo']> {
  const ruleset = project.files.some(overridesRoutes) ? openBundle(await emitBundle(model)) : undefined;
  const { forwards, listenAddresses } = model.settings;
  return (url) => {
    const target = parseTarget(lockedUrl(url));
    if (target === undefined) throw new Error('the URL has no valid host and port');
    const override = ruleset?.actionsFor(target).on['forward-override'];
    const result =
      override === undefined
        ? forwards.findLast(({ pattern }) => createUrlMatcher(pattern)(target))
        : parseForwardOverride(override);
    if (result && 'fault' in result) throw new Error(`in forward-override, ${result.message}`);
    return result?.route ?? routeFromVariables(url, process.env, listen.length > 0 ? listen : listenAddresses);
  };
}
