import fs from 'node:fs';
import { deflateSync } from 'node:zlib';
import { type BuildOptions, build, type Plugin } from 'esbuild';

/** The programs need the package's version, and nothing else from its manifest. */
export function versionOnly(manifest: string): Plugin {
  return {
    name: 'version-only',
    setup({ onLoad }) {
      onLoad({ filter: /package\.json$/ }, ({ path }) => {
        if (path !== manifest) return undefined;
        return {
          loader: 'json',
          contents: JSON.stringify({ version: JSON.parse(fs.readFileSync(path, 'utf8')).version }),
        };
      });
    },
  };
}

/**
 * Embeds each import that `filter` matches compressed, to be compiled when it is first imported. Most devices never
 * use these. Bundled in the usual way, they take the file past its bound of 700 kB and the idle process past its bound of
 * 12 MB above an empty Node. What they bundle is added to `inputs`.
 */
export function compiledOnNeed(filter: RegExp, options: BuildOptions, inputs: Set<string>): Plugin {
  return {
    name: 'compiled-on-need',
    setup({ onResolve, onLoad }) {
      onResolve({ filter }, ({ path, resolveDir }) => ({ path, namespace: 'on-need', pluginData: resolveDir }));
      onLoad({ filter: /./, namespace: 'on-need' }, async ({ path, pluginData: resolveDir }) => {
        const stdin = { contents: `module.exports = require(${JSON.stringify(path)});`, resolveDir };
        const result = await build({ ...options, stdin, format: 'cjs', minify: true, write: false, metafile: true });
        for (const file of Object.keys(result.metafile.inputs)) inputs.add(file);
        const packed = deflateSync(result.outputFiles[0].contents, { level: 9 }).toString('base64');
        const code = `require('node:zlib').inflateSync(Buffer.from('${packed}', 'base64')).toString()`;
        return { contents: `new Function('module', 'require', ${code})(module, require);` };
      });
    },
  };
}
