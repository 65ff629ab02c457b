# A GitHub Actions workflow for a repository of rules that has Privet among its npm dependencies.
# The secret PRIVET_SIGNING_KEY holds the text of team.key.
name: Publish rules

on:
  push:
    branches: [main]

# Runs must publish in order, since devices refuse a lower serial.
concurrency: publish

permissions:
  contents: read
  pages: write
  id-token: write

jobs:
  publish:
    runs-on: ubuntu-latest
    environment: github-pages
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      - run: npx privet check config --strict --format github
      - run: npx privet test config
      - name: Compile and sign
        env:
          SIGNING_KEY: ${{ secrets.PRIVET_SIGNING_KEY }}
        run: |
          (umask 077 && printenv SIGNING_KEY > "$RUNNER_TEMP/team.key")
          mkdir site
          npx privet compile config -o site/rules.privet \
            --sign "$RUNNER_TEMP/team.key" --serial "$GITHUB_RUN_NUMBER" --revision "$GITHUB_SHA"
      - uses: actions/upload-pages-artifact@v3
        with:
          path: site
      - uses: actions/deploy-pages@v4
