// The real resolver of the system, with a name server of the test's own.
import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { PRIVET, ROOT } from '../support/cli.ts';
import { inThrowawaySystem, NEEDS_NAMESPACES } from '../support/namespace.ts';
import { tempFolder } from '../support/temp-folder.ts';

const NAME_SERVER = `
  const { startDnsServer } = await import(${JSON.stringify(path.join(ROOT, 'test/support/dns-server.ts'))});
  await startDnsServer({ 'shop.test': '127.0.0.1', 'desk.test': '127.0.0.1' }, '127.0.0.1', 53, console.log);`;

const PROLOGUE = `
  cd "$FOLDER"
  printf 'nameserver 127.0.0.1\\noptions timeout:30 attempts:5\\n' > resolv.conf
  echo 'hosts: files dns' > nsswitch.conf
  for file in resolv.conf nsswitch.conf; do mount --bind "$file" "/etc/$file"; done
  python3 -m http.server --bind 127.0.0.1 8000 >/dev/null 2>&1 &
  start_name_server() { (cd "$ROOT" && exec "$NODE" --import tsx --input-type module -e "$NAME_SERVER") > asked & }
  fetches() { curl -sf -o /dev/null -x 127.0.0.1:8118 "$1"; }
  eventually curl -so /dev/null 127.0.0.1:8000
`;

function run(config: string, script: string) {
  const FOLDER = tempFolder({ config });
  return inThrowawaySystem(PROLOGUE + script, { FOLDER, ROOT, PRIVET, NAME_SERVER, NODE: process.execPath });
}

test('look-ups that hang block no other', { skip: NEEDS_NAMESPACES }, () => {
  const script = `
    start_name_server
    "$NODE" "$PRIVET" run config &
    eventually fetches http://shop.test:8000/
    for number in $(seq 40); do fetches "http://silent$number.test/" 2>/dev/null & done
    hanging() { [ "$(grep silent asked | sort -u | wc -l)" = 40 ]; }
    eventually hanging
    for host in localhost shop.test; do fetches "http://$host:8000/"; echo "$host"; done`;
  assert.equal(run('', script), 'localhost\nshop.test\n');
});

test('a name in an access rule works once DNS is back', { skip: NEEDS_NAMESPACES }, () => {
  const script = `
    "$NODE" "$PRIVET" run config 2>log &
    eventually grep -qs 'is listening' log
    fetches http://127.0.0.1:8000/ || echo refused
    start_name_server
    eventually fetches http://127.0.0.1:8000/
    echo served`;
  assert.equal(run('permit-access desk.test\n', script), 'refused\nserved\n');
});
