import { compileSettings } from '../../../../compiler/model/config/compile-settings.ts';
import { parseConfigSource } from '../../../../grammar/config/parse-config.ts';
import { SourceText } from '../../../../grammar/source/source-text.ts';
import { parseTrustSource } from '../../../../grammar/trust/parse-trust.ts';

export function settingsOf(config: string | Uint8Array, trustText?: string | Uint8Array) {
  const source = new SourceText(config, 'config');
  const trustSource = new SourceText(trustText ?? '', 'trust');
  const [parsed, parsedTrust] = [parseConfigSource(source), parseTrustSource(trustSource)];
  const diagnostics = [...parsed.diagnostics, ...parsedTrust.diagnostics];
  const trust = trustText === undefined ? undefined : { source: trustSource, ast: parsedTrust.ast };
  return { settings: compileSettings({ configs: [{ source, ast: parsed.ast }], trust }, diagnostics), diagnostics };
}
