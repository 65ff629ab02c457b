// Lays out the Debian package. The files that are not generated are in packaging/debian/.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { VERSION } from '../../runtime/base/version.ts';
import { createRe2 } from '../../runtime/engine/regex/re2.ts';
import { commandsIn, manPage } from './man-page.ts';
import { thirdPartyNotices } from './node-binary.ts';
import { DIST, ROOT } from './paths.ts';
import { run } from './run.ts';

const SOURCES = path.join(ROOT, 'packaging/debian');
const LIB = 'usr/lib/privet';
const DOC = 'usr/share/doc/privet';
const MAINTAINER = process.env.DEBEMAIL
  ? `${process.env.DEBFULLNAME ?? 'The Privet authors'} <${process.env.DEBEMAIL}>`
  : 'The Privet authors <privet@example.invalid>';
const PROGRAMS = { privet: 'privet.js', 'privet-proxy': 'privet-proxy.cjs' };
const COMPLETIONS = {
  bash: (program: string) => `usr/share/bash-completion/completions/${program}`,
  zsh: (program: string) => `usr/share/zsh/vendor-completions/_${program}`,
  fish: (program: string) => `usr/share/fish/vendor_completions.d/${program}.fish`,
};

const read = (...parts: string[]): string => fs.readFileSync(path.join(...parts), 'utf8');
const gzip = (text: string): Buffer => gzipSync(text, { level: 9 });

/** The folder that becomes the package. */
class Tree {
  constructor(readonly root: string) {}

  write(file: string, content: string | Uint8Array, mode = 0o644): void {
    const target = path.join(this.root, file);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.writeFileSync(target, content, { mode });
  }

  /** The modes of a checkout depend on its umask, so they are not copied. */
  copyFolder(from: string, to: string, wanted: (file: string) => boolean = () => true, mode?: number): void {
    for (const file of filesIn(from).filter(wanted)) {
      this.write(path.join(to, file), fs.readFileSync(path.join(from, file)), mode);
    }
  }

  run(program: string, ...args: string[]): string {
    return run(path.join(this.root, 'usr/bin', program), args);
  }
}

function filesIn(folder: string): string[] {
  const entries = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return entries.filter((file) => fs.statSync(path.join(folder, file)).isFile()).sort();
}

export function buildDebianPackage(node: string, scratch: string): string {
  const tree = new Tree(path.join(scratch, 'debian/privet'));
  const date = new Date(Number(process.env.SOURCE_DATE_EPOCH) * 1000 || Date.now());
  tree.copyFolder(path.join(SOURCES, 'root'), '');
  tree.copyFolder(path.join(ROOT, 'rulesets'), 'etc/privet', (file) => file !== 'config');
  tree.write('etc/privet/config', `${read(ROOT, 'rulesets/config')}\n${read(SOURCES, 'logging.conf')}`);
  const binaries = addPrograms(tree, node, scratch);
  addDocumentation(tree, date);

  const architecture = run('dpkg', ['--print-architecture']).trim();
  // In Debian's order of versions, only a tilde puts a pre-release before its release.
  const version = VERSION.replaceAll('-', '~');
  const entry = `privet (${version}) unstable; urgency=medium\n\n  * Privet ${VERSION}, on Node.js ${process.versions.node}.`;
  tree.write(
    `${DOC}/changelog.gz`,
    gzip(`${entry}\n\n -- ${MAINTAINER}  ${date.toUTCString().replace('GMT', '+0000')}\n`),
  );
  addControlFiles(tree, { version, architecture, libraries: libraryDependencies(binaries, scratch) });

  const file = path.join(scratch, `privet_${version}_${architecture}.deb`);
  // The default level takes several times as long.
  run('dpkg-deb', ['--root-owner-group', '-Zxz', '-z1', '--build', tree.root, file]);
  return file;
}

/** Gives the paths of the machine code among them. */
function addPrograms(tree: Tree, node: string, scratch: string): string[] {
  const binaries = [`${LIB}/node`];
  tree.write(`${LIB}/node`, fs.readFileSync(node), 0o755);
  tree.write(`${LIB}/package.json`, `${JSON.stringify({ name: 'privet', version: VERSION, type: 'module' })}\n`);
  for (const file of filesIn(DIST).filter((name) => !/^(?:types\/|THIRD-PARTY)/.test(name))) {
    // The launchers run these, so a line that asks for an installed Node would mislead.
    tree.write(`${LIB}/dist/${file}`, read(DIST, file).replace(/^#!.*/, ''));
  }
  for (const [program, script] of Object.entries(PROGRAMS)) {
    tree.write(`usr/bin/${program}`, read(SOURCES, 'launcher.sh').replace('@SCRIPT@', script), 0o755);
  }
  if (createRe2('', '') === undefined) {
    console.error('The package will lack the optional re2. To include it, run "npm run re2" first.');
  } else {
    const re2 = path.join(ROOT, 'node_modules/re2');
    const addon = 'build/Release/re2.node';
    for (const file of ['package.json', 're2.js']) tree.write(`${LIB}/node_modules/re2/${file}`, read(re2, file));
    run('strip', ['--strip-unneeded', '-R', '.comment', '-o', path.join(scratch, 're2.node'), path.join(re2, addon)]);
    tree.write(`${LIB}/node_modules/re2/${addon}`, fs.readFileSync(path.join(scratch, 're2.node')));
    binaries.push(`${LIB}/node_modules/re2/${addon}`);
    const licences = ['LICENSE', 'vendor/re2/LICENSE', 'vendor/abseil-cpp/LICENSE'].map((file) => read(re2, file));
    tree.write(`${DOC}/re2-NOTICES.txt`, licences.join('\n\n'));
  }
  return binaries.map((file) => path.join(tree.root, file));
}

function addDocumentation(tree: Tree, date: Date): void {
  tree.copyFolder(path.join(ROOT, 'docs'), `${DOC}/docs`);
  tree.write(`${DOC}/README.md`, read(ROOT, 'README.md'));
  tree.write(`${DOC}/THIRD-PARTY-NOTICES.txt`, thirdPartyNotices());
  const others =
    'The package also holds Node.js and several libraries. The *NOTICES.txt files in\nthis folder give their terms.';
  tree.write(`${DOC}/copyright`, `${read(ROOT, 'LICENSE')}\n${others}\n`);
  const texts = JSON.parse(read(SOURCES, 'man-pages.json'));
  for (const name of Object.keys(PROGRAMS)) {
    const help = tree.run(name, '--help');
    const commands = new Map(commandsIn(help).map((command) => [command, tree.run(name, command, '--help')]));
    const facts = { name, help, version: VERSION, date: date.toISOString().slice(0, 10) };
    const page = manPage({ ...facts, ...texts[name], commands: commands.size > 0 ? commands : undefined });
    tree.write(`usr/share/man/man1/${name}.1.gz`, gzip(page));
    for (const [shell, fileOf] of Object.entries(COMPLETIONS)) {
      tree.write(fileOf(name), tree.run('privet', 'completion', shell, '--program', name));
    }
  }
}

function libraryDependencies(binaries: readonly string[], scratch: string): string {
  // dpkg-shlibdeps works only in a source package.
  fs.writeFileSync(path.join(scratch, 'debian/control'), 'Source: privet\n\nPackage: privet\nArchitecture: any\n');
  return run('dpkg-shlibdeps', ['-O', ...binaries], scratch).replace(/^shlibs:Depends=|\n/g, '');
}

function addControlFiles(tree: Tree, facts: Record<string, string>): void {
  const files = filesIn(tree.root).map((name) => ({ name, content: fs.readFileSync(path.join(tree.root, name)) }));
  const size = files.reduce((sum, { content }) => sum + Math.ceil(content.length / 1024), 0);
  const fields: Record<string, string> = { ...facts, size: String(size), maintainer: MAINTAINER };
  const isConffile = ({ name }: { name: string }): boolean => name.startsWith('etc/');
  const sums = files.map(({ name, content }) => `${createHash('md5').update(content).digest('hex')}  ${name}\n`);
  const conffiles = files.filter(isConffile).map(({ name }) => `/${name}\n`);
  tree.write('DEBIAN/md5sums', sums.filter((_, index) => !isConffile(files[index])).join(''));
  tree.write('DEBIAN/conffiles', conffiles.join(''));
  tree.write(
    'DEBIAN/control',
    read(SOURCES, 'control').replace(/@([a-z]+)@/g, (_, name) => fields[name]),
  );
  tree.copyFolder(path.join(SOURCES, 'scripts'), 'DEBIAN', undefined, 0o755);
}
