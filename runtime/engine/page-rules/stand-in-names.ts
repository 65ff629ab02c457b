/** The stand-ins that `redirect=` can name, each with its other names. */
const ALIASES = {
  empty: '',
  'noop.txt': 'nooptext abp-resource:blank-text',
  'noop.js': 'noopjs abp-resource:blank-js',
  'noop.css': 'noopcss abp-resource:blank-css',
  'noop.json': 'noopjson',
  'noop.html': 'noopframe abp-resource:blank-html',
  '1x1.gif': '1x1-transparent.gif abp-resource:1x1-transparent-gif',
  '2x2.png': '2x2-transparent.png abp-resource:2x2-transparent-png',
  '3x2.png': '3x2-transparent.png abp-resource:3x2-transparent-png',
  '32x32.png': '32x32-transparent.png abp-resource:32x32-transparent-png',
  'noop-0.1s.mp3': 'noopmp3-0.1s abp-resource:blank-mp3',
  'noop-1s.mp4': 'noopmp4-1s abp-resource:blank-mp4',
  'noop-vast2.xml': 'noopvast-2.0',
  'noop-vast3.xml': 'noopvast-3.0',
  'noop-vast4.xml': 'noopvast-4.0',
  'noop-vmap1.xml': 'noopvmap-1.0 noop-vmap1.0.xml',
  'amazon_apstag.js': 'amazon-apstag',
  'fingerprint2.js': 'fingerprintjs2',
  'google-analytics_analytics.js':
    'google-analytics.com/analytics.js googletagmanager_gtm.js googletagmanager.com/gtm.js',
  'google-ima.js': 'google-ima3',
  'googlesyndication_adsbygoogle.js': 'googlesyndication.com/adsbygoogle.js googlesyndication-adsbygoogle',
  'googletagservices_gpt.js': 'googletagservices.com/gpt.js googletagservices-gpt',
  'prebid-ads.js': '',
} as const;

export type StandInName = keyof typeof ALIASES;

const NAMES = Object.keys(ALIASES) as StandInName[];

export function standInName(written: string): StandInName | undefined {
  return NAMES.find((name) => name === written || (written !== '' && ALIASES[name].split(' ').includes(written)));
}
