/** Host patterns that are left alone, under the reason why. */
const EXEMPT = {
  'Banks, by a word in their name or by their top-level domain.': `
    .*bank*. .*banco*. .*banque*. .banca*. .*sparkasse*. .*raiffeisen*. .*creditunion*. .*fcu.org .insurance`,

  'Other banks, brokers and payment services.': `
    .abnamro.nl .adyen.com .alipay.com .ally.com .americanexpress.com .anz. .barclaycard. .barclays. .bbva. .bmo.com
    .bnpparibas. .bofa.com .boursorama.com .bradesco.com.br .braintreegateway.com .bunq.com .caisse-epargne.fr .caixa.gov.br
    .capitalone.com .cash.app .chase. .chime.com .cibc.com .citi.com .coinbase.com .comdirect.de .credit-agricole.fr
    .creditmutuel.fr .dbs. .desjardins.com .discover.com .dkb.de .dnb.no .etrade.com .fidelity.com .firstdirect.com
    .halifax.co.uk .halifax-online.co.uk .hsbc. .huntington.com .icbc. .ing.com .ing.com.au .ing.be .ing.de .ing.es .ing.nl
    .interactivebrokers. .intesasanpaolo.com .itau.com.br .jpmorgan.com .kbc.be .key.com .klarna.com .lcl.fr .marcus.com
    .mastercard.com .monzo.com .morganstanley.com .mufg.jp .n26.com .nab.com.au .nationwide.co.uk .natwest.com
    .navyfederal.org .nordea. .nwolb.com .ocbc.com .onlinesbi. .paypal.com .paypalobjects.com .plaid.com .pnc.com
    .postfinance.ch .rbc.com .rbs.co.uk .regions.com .revolut.com .robinhood.com .santander. .sc.com .schwab.com .seb.se
    .societegenerale.fr .sofi.com .squareup.com .stripe.com .td.com .truist.com .tsb.co.uk .ubs.com .unicredit.
    .usaa.com .vanguard.com .venmo.com .visa.com .wellsfargo.com .westpac. .wf.com .wise.com .zellepay.com`,

  'Password managers and sign-in apps.': `
    .1password. .authy.com .bitwarden. .dashlane.com .duosecurity.com .lastpass.com .okta.com`,

  "Apple's systems and stores, which pin their certificates.": `
    .aaplimg.com .apple.com .apple-cloudkit.com .cdn-apple.com .icloud.com .icloud-content.com .itunes.com .mzstatic.com`,

  "Android, Chrome's updates and Google's apps.": `
    .android.com .clients.google.com clients[0-9].google.com accounts.google.com dl.google.com *mtalk.google.com
    pay.google.com android.googleapis.com play.googleapis.com play-fe.googleapis.com update.googleapis.com .gvt1.com .gvt2.com`,

  'Windows, its store and its updates.': `
    .mp.microsoft.com .update.microsoft.com .windowsupdate.com .windowsupdate.microsoft.com .wns.windows.com
    login.live.com login.microsoftonline.com settings-win.data.microsoft.com .sls.microsoft.com .xboxlive.com`,

  "Firefox's updates and add-ons.": `
    .addons.mozilla.org aus[0-9].mozilla.org .cdn.mozilla.net .services.mozilla.com accounts.firefox.com`,

  'Messengers, and other programs that accept only their own certificates.': `
    .signal.org .whispersystems.org .whatsapp.com .whatsapp.net .telegram.org .threema.ch .wire.com .snapchat.com
    graph.facebook.com i.instagram.com api.twitter.com api.x.com .dropbox.com .dropboxapi.com .proton.me .protonmail.ch
    .zoom.us .webex.com .steampowered.com .steamserver.net .nintendo.net .playstation.net`,
};

export const INSPECTION_ACTIONS = `# Which HTTPS sites the proxy decrypts, so that rules can see their paths and pages.

{+https-inspection}
/

# No list of these is complete. Add your own bank in user.action, under a line {-https-inspection}.
# The console lists the hosts whose clients refuse the proxy's certificate, and exempts one with a click.
{-https-inspection}
${Object.entries(EXEMPT)
  .map(([reason, patterns]) => `\n# ${reason}\n${patterns.trim().split(/\s+/).join('\n')}\n`)
  .join('')}`;
