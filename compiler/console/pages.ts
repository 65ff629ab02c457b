// The two documents of the console. Each is complete in itself, and its policy lets it load nothing else.

import { hashSource } from '../../runtime/message/hash-source.ts';
import type { Answer } from '../../runtime/service/admin/answer.ts';
import { APP_SCRIPT, SIGN_IN_SCRIPT, STYLE } from './assets.generated.js';

const ICON = encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path d="M2 14C1 6 6 1 15 1c0 9-5 14-13 13z" fill="#2e8b50"/></svg>',
);

function page(status: number, script: string, body: string): Answer {
  const policy = [
    "default-src 'none'",
    `script-src ${hashSource(script)}`,
    // CodeMirror writes its styles into the page.
    "style-src 'unsafe-inline'",
    'img-src data:',
    "connect-src 'self'",
    "form-action 'self'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ];
  return {
    status,
    body: `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>Privet console</title><link rel="icon" href="data:image/svg+xml,${ICON}"><style>${STYLE}</style>
<body>${body}<script>${script}</script></body></html>`,
    headers: {
      'Content-Type': 'text/html; charset=utf-8',
      'Content-Security-Policy': policy.join('; '),
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Referrer-Policy': 'strict-origin',
      ...(status === 401 && { 'WWW-Authenticate': 'Bearer' }),
    },
  };
}

export const CONSOLE_PAGE = page(
  200,
  APP_SCRIPT,
  '<div id="app"></div><noscript>The console needs JavaScript.</noscript>',
);

export const SIGN_IN_PAGE = page(
  401,
  SIGN_IN_SCRIPT,
  `<main class="sign-in card"><h1>Privet console</h1>
<p>Open the link that <code>privet run</code> printed when it started, or enter the token from that link or from
<code>PRIVET_ADMIN_TOKEN</code>.</p>
<p id="refused" class="notice error" role="alert" hidden>That token is not the current one.</p>
<form action="/"><label>Token<input name="token" type="password" required autofocus></label>
<button class="primary">Sign in</button></form></main>`,
);
