// Offers the certificate of the CA that HTTPS inspection uses, and tells whether the browser trusts it.
import { type Html, html } from '../responses/html.ts';
import { type Page, pageWithMenu, TRUST_PROBE_URL } from './page.ts';

const STEPS: Readonly<Record<string, Html>> = {
  Windows: html`Open the file and choose <b>Install Certificate</b>. Place it in the store <b>Trusted Root Certification
Authorities</b>. This covers Edge and Chrome.`,
  macOS: html`Open the file, which adds it to <b>Keychain Access</b>. Open the certificate there, and under <b>Trust</b>
choose <b>Always Trust</b>. This covers Safari and Chrome.`,
  Linux: html`On Debian and Ubuntu, copy the file to <code>/usr/local/share/ca-certificates/privet.crt</code> and run
<code>sudo update-ca-certificates</code>. On Fedora and Arch, run <code>sudo trust anchor ca.crt</code>. Chrome and
Chromium keep their own list: import it as an authority under <b>Settings, Privacy and security, Security, Manage
certificates</b>.`,
  Firefox: html`Under <b>Settings, Privacy &amp; Security</b>, choose <b>View Certificates, Authorities, Import</b>, and
tick <b>Trust this CA to identify websites</b>.`,
  'iPhone and iPad': html`Download the file in Safari. Install it under <b>Settings, General, VPN &amp; Device
Management</b>. Then switch it on under <b>Settings, General, About, Certificate Trust Settings</b>.`,
  Android: html`Download the file. In <b>Settings</b>, search for <b>CA certificate</b>, choose <b>Install anyway</b>, and
pick the file. Chrome then trusts it. Most other apps do not, so their hosts must be exempted from inspection.`,
  ChromeOS: html`Open <code>chrome://certificate-manager</code>, and import the file as a trusted certificate.`,
};

export const sendCertificate: Page = ({ exchange }) => {
  const body = exchange.environment.caCertificate?.();
  if (body !== undefined) return { status: 200, reason: 'OK', type: 'application/x-x509-ca-cert', body };
  const why = html`<p>This proxy has no certificate authority, so it does not inspect HTTPS. <code>privet ca</code> makes one.</p>`;
  return pageWithMenu(exchange, 'There is no certificate', why, 404, 'Not Found');
};

/** Only a browser that trusts the CA can load this over https. So the test needs no script. */
export const sendTrustProbe: Page = () => ({
  status: 200,
  reason: 'OK',
  type: 'text/css',
  body: '#untrusted{display:none}#trusted{display:block}\n',
});

export function certificateSection(certificate: string): Html {
  const { fingerprint256 } = new (process.getBuiltinModule('node:crypto').X509Certificate)(certificate);
  const steps = Object.entries(STEPS).map(
    ([system, text]) => html`<details><summary>${system}</summary><p>${text}</p></details>\n`,
  );
  return html`<h2>HTTPS inspection</h2>
<link rel="stylesheet" href="${TRUST_PROBE_URL}">
<p id="trusted" class="note" hidden><strong>This browser trusts the proxy's certificate.</strong></p>
<p id="untrusted" class="note warning"><strong>This browser does not trust the proxy's certificate yet,</strong> or does
not send https through the proxy. Inspected sites will show a warning.</p>
<p><a href="/ca.crt">Download the certificate</a>, install it as your system needs, and reload this page. Whoever runs
this proxy can then read this device's HTTPS traffic.</p>
${steps}<p><small>Its SHA-256 fingerprint is <code>${fingerprint256}</code>.</small></p>`;
}
