// Builds what `npm run package` builds, and uses it as an administrator would.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, test } from 'node:test';
import { VERSION } from '../../runtime/base/version.ts';
import { copyOfCheckout, SHELL_ENV } from '../support/checkout.ts';
import { ROOT } from '../support/cli.ts';
import { get, keyPair, markedBundle, Running, startBundleHost, WITH_ADMIN } from '../support/device.ts';
import { inThrowawaySystem, NEEDS_NAMESPACES } from '../support/namespace.ts';
import { closeAll, startHttpOrigin } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';

afterEach(closeAll);

const output = (command: string, ...args: string[]) => execFileSync(command, args, { encoding: 'utf8' });
const checkout = copyOfCheckout();
execFileSync('npm', ['run', '-s', 'package'], { cwd: checkout, env: SHELL_ENV, stdio: 'pipe' });
const EXECUTABLE = path.join(checkout, `release/privet-proxy-linux-${process.arch}`);
const DEB = path.join(checkout, `release/privet_${VERSION}_${output('dpkg', '--print-architecture').trim()}.deb`);
const unpacked = tempFolder();
output('dpkg-deb', '--extract', DEB, unpacked);

const SHELL_HELPERS = `
  blocked() { [ "$(curl -s -o /dev/null -w '%{http_code}' -x "127.0.0.1:\${2:-8118}" "http://$1/")" = 403 ]; }
  logged() { grep -q "$1" "$2"; }
  gone() { ! kill -0 "$1" 2>/dev/null; }
  rm -f /usr/bin/node /usr/bin/nodejs /usr/local/bin/node
`;

test('the executable polls, filters and runs workers, when called by name on a PATH without Node', async () => {
  const { key, flags } = keyPair();
  const origin = await startHttpOrigin((_, response) => response.setHeader('content-type', 'text/html').end('cat'));
  const config = 'actionsfile a.action\nfilterfile a.filter';
  const files = { 'a.action': '{+filter{pets}}\n/', 'a.filter': 'FILTER: pets\ns/cat/dog/' };
  const host = await startBundleHost(await markedBundle(1, { key, config, files }));
  const args = [host.url, ...flags, '--poll', '0.1', '--workers', '2', '--state-dir', tempFolder(), ...WITH_ADMIN];
  const launch = { program: path.basename(EXECUTABLE), cwd: tempFolder(), env: { PATH: path.dirname(EXECUTABLE) } };
  const proxy = await new Running(args, launch).listening();
  await proxy.serves(1);
  assert.equal((await get(proxy.port, `http://${origin.authority}/`)).body, 'dog');
  assert.match((await proxy.admin('/metrics')).body, /privet_bundle_serial 1/);
  host.content = await markedBundle(2, { key });
  await proxy.serves(2);
  assert.equal(await proxy.stop(), 0);
  assert.doesNotMatch(proxy.log, /warning/i);
});

test('the programs run where the package is merely unpacked', () => {
  const run = (program: string, ...args: string[]) =>
    execFileSync(path.join(unpacked, 'usr/bin', program), args, { cwd: unpacked, env: { PATH: '' }, encoding: 'utf8' });
  assert.match(run('privet', 'explain', 'etc/privet', 'http://ads.example.com/'), /\+block/);
  assert.match(run('privet-proxy', '--version'), /^privet-proxy /);
});

test('lintian has no error and no warning', () => {
  const { status, stdout } = spawnSync('lintian', ['--fail-on', 'error,warning', DEB], { encoding: 'utf8' });
  assert.equal(status, 0, stdout);
});

test('the manual pages name the commands and their flags', () => {
  const page = (name: string) => output('man', '-l', path.join(unpacked, `usr/share/man/man1/${name}.1.gz`));
  assert.match(page('privet'), /privet compile \[options\].*--sign.*privet run.*--pidfile.*EXIT STATUS/s);
  assert.match(page('privet-proxy'), /--public-key FILE\s+accept only bundles/);
});

test('the package installs, serves, rotates its log, upgrades and goes away', { skip: NEEDS_NAMESPACES }, async () => {
  const { key, flags } = keyPair();
  const site = tempFolder({ 'rules.privet': await markedBundle(1, { key }) });
  const script = `${SHELL_HELPERS}
    # Runs a unit's command with its user and environment, as systemd would.
    start() {
      local unit=/lib/systemd/system/$1.service
      systemd-analyze verify "$unit"
      ( set -a; . <(sed -n 's/^Environment=//p; s/^EnvironmentFile=/. /p' "$unit")
        eval "exec setpriv --reuid privet --regid privet --clear-groups $(sed -n 's/^ExecStart=//p' "$unit")" ) &
    }
    dpkg --install "$DEB"
    test -L /etc/systemd/system/multi-user.target.wants/privet.service
    test ! -e /etc/systemd/system/multi-user.target.wants/privet-proxy.service
    bash -c '. /usr/share/bash-completion/completions/privet && complete -p privet'

    start privet
    eventually blocked ads.example.com
    eventually logged 'is listening' /var/log/privet/privet.log
    logrotate --force /etc/logrotate.d/privet
    printf '{+block{Mine.}}\\nmine.test\\n' >> /etc/privet/user.action
    eventually logged Reloaded /var/log/privet/privet.log
    logged 'is listening' /var/log/privet/privet.log.1
    blocked mine.test
    kill $!; wait $!

    cp "$PUBLIC_KEY" /etc/privet/team.pub
    sed -i 's|^#BUNDLE=.*|BUNDLE=http://127.0.0.1:8000/rules.privet|; s/^#PRIVET_PUBLIC/PRIVET_PUBLIC/' /etc/default/privet-proxy
    python3 -m http.server --bind 127.0.0.1 --directory "$SITE" 8000 &
    eventually curl -so /dev/null 127.0.0.1:8000
    start privet-proxy
    eventually blocked a.test
    privet-proxy --health-check --admin 127.0.0.1:9118
    test -f /var/lib/privet/bundle.privet
    kill $!; wait $!

    before=$(cat /etc/privet/* /etc/default/privet-proxy)
    dpkg-deb --raw-extract "$DEB" /var/tmp/next
    sed -i 's/^Version: .*/&.1/' /var/tmp/next/DEBIAN/control
    dpkg-deb -Znone --build /var/tmp/next /var/tmp/next.deb
    dpkg --install /var/tmp/next.deb </dev/null
    dpkg-query --showformat '\${Version}' --show privet | grep -qx '${VERSION}.1'
    test "$before" = "$(cat /etc/privet/* /etc/default/privet-proxy)"
    test -f /var/lib/privet/bundle.privet

    dpkg --remove privet
    test ! -e /usr/bin/privet -a ! -e /usr/lib/privet -a -f /etc/privet/user.action
    logrotate --force /etc/logrotate.d/privet
    rm /etc/privet/team.pub
    dpkg --purge privet
    test -z "$(find /etc /var/lib/privet /var/log/privet -name '*privet*' 2>/dev/null)"
    echo done`;
  assert.match(inThrowawaySystem(script, { DEB, SITE: site, PUBLIC_KEY: flags[1] }), /done\n$/);
});

test("in Privoxy's place, Debian's log rotation and stop command reach Privet", { skip: NEEDS_NAMESPACES }, () => {
  const script = `${SHELL_HELPERS}
    dpkg --install "$DEB"
    install -D "$OVERRIDE" -m 644 /etc/systemd/system/privoxy.service.d/privet.conf
    systemd-analyze verify --man=no privoxy.service
    rm -f /usr/sbin/policy-rc.d /var/log/privoxy/*
    # Without systemd, invoke-rc.d finds no runlevel and would do nothing.
    printf '#!/bin/sh\\necho N 2\\n' > /usr/local/bin/runlevel; chmod +x /usr/local/bin/runlevel
    export RUNLEVEL=2
    printf 'debug 1024\\n' >> /etc/privoxy/config
    printf '{+block{Mine.}}\\n.test\\n' >> /etc/privoxy/user.action
    . <(sed -n 's/^Environment=//p' /lib/systemd/system/privoxy.service)
    eval "exec $(sed -n 's/^ExecStart=//p' "$OVERRIDE")" &

    eventually blocked before.test
    eventually logged before.test /var/log/privoxy/logfile
    logrotate --force /etc/logrotate.d/privoxy
    after() { blocked after.test && logged after.test /var/log/privoxy/logfile; }
    eventually after
    zgrep -q before.test /var/log/privoxy/logfile.1.gz
    /etc/init.d/privoxy stop
    eventually gone $!
    wait $!
    echo done`;
  const OVERRIDE = path.join(ROOT, 'docs/examples/privoxy-override.conf');
  assert.match(inThrowawaySystem(script, { DEB, OVERRIDE }), /done\n$/);
});

test('the image serves as its own user from a read-only file system', { skip: NEEDS_NAMESPACES }, async () => {
  // The base stands in for the Node image: this system's /usr is mounted into it, and the checkout brings its packages.
  const script = `
    mount -t tmpfs none /var/tmp
    buildah() { command buildah --root /var/tmp/storage --runroot /run/storage --storage-driver vfs "$@"; }
    base=$(buildah from scratch)
    for top in bin sbin lib lib64; do ln -s "usr/$top" "$(buildah mount "$base")/$top"; done
    mkdir -p "$(buildah mount "$base")"/{tmp,root,etc}
    cp -a /etc/{alternatives,passwd} "$(buildah mount "$base")/etc"
    buildah commit --quiet "$base" node-here
    buildah build --quiet --isolation chroot --format docker --pull-never --build-arg NODE_IMAGE=localhost/node-here \\
      --volume /usr:/usr:ro --volume "$MODULES:/src/node_modules:ro" --tag privet-proxy "$CHECKOUT"

    config() { buildah inspect --type image --format "{{range .Docker.Config.$1}}{{.}} {{end}}" privet-proxy; }
    user=$(buildah inspect --type image --format '{{.Docker.Config.User}}' privet-proxy)
    root=$(buildah mount "$(buildah from --pull-never privet-proxy)")
    cp "$PUBLIC_KEY" "$root/team.pub"
    install -D -m 644 <(echo 127.0.0.1 rules.test) "$root/etc/hosts"
    mkdir -p "$root/proc" "$root/dev"
    mount --bind "$root" "$root"
    mount --bind "$root/var/lib/privet" "$root/var/lib/privet"
    mount -t proc none "$root/proc"
    mount --bind /dev "$root/dev"
    mount -o remount,bind,ro "$root"
    inside="env -i $(config Env) $(command -v chroot) --userspec=$user $root"
    health=$(config Healthcheck.Test)

    $inside $(config Entrypoint) http://rules.test:8000/rules.privet --public-key /team.pub --poll 0.2 &
    proxy=$!
    eventually curl -so /dev/null 127.0.0.1:9118/status
    $inside \${health#CMD } || echo "without rules: $?"
    python3 -m http.server --bind 127.0.0.1 --directory "$SITE" 8000 &
    eventually $inside \${health#CMD }
    curl -s -x 127.0.0.1:8118 http://a.test/ | grep -o mark-1- | head -1
    echo "user $(stat -c %u "/proc/$proxy" "$root/var/lib/privet/bundle.privet" | xargs)"
    echo "size $(du -smx "$root" | cut -f1)"
    kill $proxy; wait $proxy`;
  const { key, flags } = keyPair();
  const SITE = tempFolder({ 'rules.privet': await markedBundle(1, { key }) });
  const MODULES = fs.realpathSync(path.join(ROOT, 'node_modules'));
  const result = inThrowawaySystem(script, { SITE, MODULES, CHECKOUT: checkout, PUBLIC_KEY: flags[1] });
  assert.match(result, /without rules: 1\n.*mark-1-\nuser 65532 65532\n/s);
  assert.ok(Number(/size (\d+)/.exec(result)?.[1]) < 120, result);
});
