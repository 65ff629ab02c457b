export const PROXY_ADDRESS = '127.0.0.1:8118';

const LISTS = `# Block lists. "privet run" fetches them and keeps them fresh; "privet update" fetches them at once.
blocklist https://easylist.to/easylist/easylist.txt
blocklist https://easylist.to/easylist/easyprivacy.txt
`;

const NO_LISTS = `# To subscribe to a block list, add a line such as:
#   blocklist https://lists.example/ads.txt
`;

/** `caDirectory` is absolute, since a relative one would count from the proxy's working folder. */
export function starterConfig({ lists, caDirectory }: { lists: boolean; caDirectory?: string }): string {
  if (/[\r\n]|\\#/.test(caDirectory ?? ''))
    throw new Error('a config cannot name this folder: it has a line break or \\# in its path');
  const inspection =
    caDirectory &&
    `# HTTPS inspection. Change this path if you move the folder.
ca-directory ${caDirectory.replaceAll('#', '\\#')}
actionsfile inspection.action

`;
  return `# Privet's config. "privet run" applies a change as soon as you save it; a new address needs a restart.

# To serve other devices too, listen on 0.0.0.0:8118 and say who may connect:
#   permit-access 127.0.0.1
#   permit-access 192.168.0.0/16
listen-address ${PROXY_ADDRESS}

# The console shows what is blocked, and edits your rules.
console-address 127.0.0.1:8119
enable-edit-actions 1

# Reuse connections, to browsers and to sites.
keep-alive-timeout 60
default-server-timeout 60

${inspection ?? ''}${lists ? LISTS : NO_LISTS}
# Your own rules. Keep this file last, since later files overrule earlier ones.
actionsfile user.action
`;
}

export const USER_ACTIONS = `# Your own rules, which overrule the lists. The console's "Allow" and "Block" buttons write here too.
# A line in braces says what to do, and the lines below it say where. A leading dot takes in the subdomains.
#
# To block a site:
#   {+block{Not wanted here.}}
#   .ads.example.com
#
# To let through what a list blocks:
#   {-block}
#   .cdn.example.com
`;
