import { spawnSync } from 'node:child_process';
import { tempFolder } from './temp-folder.ts';

const UNSHARE = ['--mount', '--pid', '--net', '--fork', '--kill-child', '--mount-proc'];

/** The `skip` option of a test that uses `inThrowawaySystem`. */
export const NEEDS_NAMESPACES =
  spawnSync('unshare', [...UNSHARE, 'true']).status !== 0 && 'needs root, and the right to make namespaces';

/**
 * Runs a bash script as root on a copy-on-write view of this system, with processes and a loopback network of its own.
 * It can install packages and use fixed ports, and nothing of that outlasts it.
 */
export function inThrowawaySystem(script: string, env: NodeJS.ProcessEnv = {}) {
  const prologue = `
    set -euo pipefail
    trap 'echo "failed: $BASH_COMMAND" >&2' ERR
    ip link set lo up
    mount -t tmpfs none "$LAYERS"
    for top in etc usr var; do
      mkdir "$LAYERS/$top" "$LAYERS/$top.work"
      mount -t overlay none -o "lowerdir=/$top,upperdir=$LAYERS/$top,workdir=$LAYERS/$top.work" "/$top"
    done
    mount -t tmpfs none /run
    eventually() { for _ in $(seq 600); do "$@" && return; sleep 0.1; done; echo "never: $*" >&2; return 1; }
    cd /
  `;
  const { status, stdout, stderr } = spawnSync('unshare', [...UNSHARE, 'bash', '-c', prologue + script], {
    env: { PATH: '/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin', LANG: 'C.UTF-8', LAYERS: tempFolder(), ...env },
    encoding: 'utf8',
    timeout: 600_000,
    killSignal: 'SIGKILL',
  });
  if (status !== 0) throw new Error(`${stdout}\n${stderr}`);
  return stdout;
}
