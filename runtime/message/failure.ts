/** What can go wrong with an exchange: the status, its reason phrase as Privoxy has it, and words for the user. */
export const FAILURES = {
  'bad-request': text(400, 'Invalid header received from client', 'The request cannot be read.'),
  'unsupported-scheme': text(400, 'Invalid request received from client', 'This proxy speaks HTTP and HTTPS only.'),
  'not-a-proxy-request': text(
    400,
    'Invalid header received from client',
    'This is a proxy, not a web server. Set it as the HTTP and HTTPS proxy of your browser, or try ' +
      '"curl --proxy http://ADDRESS:PORT http://p.p/". To take traffic that a firewall diverts here, put ' +
      '"accept-intercepted-requests 1" in the config.',
  ),
  'no-destination': text(400, 'Bad request received from client', 'The request names no host.'),
  'bad-rewrite': text(400, 'Malformed request after rewriting', 'A header filter made the request unusable.'),
  'bad-request-body': text(400, 'Failed reading client body', 'The body of the request cannot be read.'),
  'password-required': text(407, 'Proxy Authentication Required', 'This proxy needs a user name and a password.'),
  'unsupported-expectation': text(417, 'Expecting too much', 'The only Expect that this proxy knows is 100-continue.'),
  'head-too-large': text(431, 'Request Header Fields Too Large', 'The head of the request is too large.'),
  'internal-error': text(500, 'Internal Privoxy Error', 'The proxy failed to handle this request.'),
  'bad-response': text(502, 'Server or forwarder response invalid', 'The response cannot be read.'),
  'too-many-connections': text(503, 'Too many open connections', 'The proxy has all the connections it may have.'),
  'no-rules': text(503, 'No rules loaded', 'The proxy has no rules yet, and lets nothing through until it has.'),
  'client-timeout': text(504, 'Connection timeout', 'The request did not arrive in time.'),
  'forwarding-loop': text(508, 'Loop Detected', 'The request would come back to this proxy.'),

  // No page is sent for these three: they show in the log and in a request's record.
  'access-denied': text(403, 'Forbidden', 'The access rules no longer let this client in.'),
  'inspection-failed': text(502, 'Inspection failed', 'The connection cannot be inspected.'),
  'certificate-refused': text(502, 'Certificate refused', "The client does not accept the proxy's certificate."),

  'bad-certificate': page(
    403,
    'Certificate validation failed',
    "The server's certificate is not valid",
    'Someone may be posing as this site. If you trust it all the same, set +ignore-certificate-errors for it.',
  ),
  'no-such-domain': page(404, 'No such domain', 'This name does not exist', 'Check the address for a typing mistake.'),
  'no-server-data': page(
    502,
    'No data received from server or forwarder',
    'The server sent nothing',
    'It closed the connection without an answer. This often passes, so try again.',
  ),
  'connect-failed': page(
    503,
    'Connect failed',
    'The connection failed',
    'The server, or a proxy on the way to it, is down or may not be reached from here.',
  ),
  'forwarding-failed': page(
    503,
    'Forwarding failure',
    'Forwarding failed',
    'The request was not sent any other way. Check that the forwarder is running, and the rule that names it.',
  ),
  'server-timeout': page(
    504,
    'Connection timeout',
    'The server took too long',
    'It sent nothing for as long as socket-timeout allows. This often passes, so try again.',
  ),
} as const;

export type Failure = keyof typeof FAILURES;

/** Answered in plain text, since the client may not be a browser. */
function text(status: number, reason: string, advice: string) {
  return { status, reason, title: undefined, advice };
}

function page(status: number, reason: string, title: string, advice: string) {
  return { status, reason, title, advice };
}
