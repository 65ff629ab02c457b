import { withErrorContext } from '../../base/error-context.ts';

/** Node has it, and its type declarations do not. */
type WithInitgroups = NodeJS.Process & { initgroups?(user: string | number, group: string | number): void };

const nameOrNumber = (text: string): string | number => (/^\d+$/.test(text) ? Number(text) : text);

/** Gives up root for `USER[.GROUP]`. Without a group it is the user's own. */
export async function becomeUser(account: string | undefined): Promise<void> {
  if (account === undefined) return;
  await withErrorContext(`cannot run as ${account}`, () => {
    const { seteuid, setuid, setgid, getuid, initgroups }: WithInitgroups = process;
    if (!seteuid || !setuid || !setgid || !getuid || !initgroups) throw new Error('this system cannot change users');
    const [user, group] = account.split(/[.:]/).map(nameOrNumber);
    const { userInfo } = process.getBuiltinModule('node:os');
    // The only way to look up a user's group in Node is to be that user for a moment.
    const self = getuid();
    seteuid(user);
    const { gid, username } = userInfo();
    seteuid(self);
    setgid(group ?? gid);
    if (self === 0) initgroups(username, group ?? gid);
    setuid(user);
  });
}
