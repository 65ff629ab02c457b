# A GitHub Actions workflow for a repository of rules whose config subscribes to lists. Each day, and after each push,
# it updates the lists, tests the rules, commits the new copies, and signs and publishes a bundle.
# Privet is among the repository's npm dependencies, and the secret PRIVET_SIGNING_KEY holds the text of team.key.
#
# Use it instead of publish-rules.yml, not beside it: each workflow counts its own runs, and the count is the serial.
# If devices already have bundles from another workflow, set SERIAL_BASE to the last serial that it published.
name: Update lists and publish rules

on:
  schedule:
    - cron: "23 4 * * *"
  push:
    branches: [main]
  workflow_dispatch:

# Runs must publish in order, since devices refuse a lower serial.
concurrency: publish

permissions:
  contents: write
  pages: write
  id-token: write

env:
  SERIAL_BASE: 0

jobs:
  publish:
    runs-on: ubuntu-latest
    environment: github-pages
    steps:
      - uses: actions/checkout@v4
        with:
          ref: main
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      # A list that fails keeps its old copy, so the others can still be published.
      - name: Update the lists
        id: update
        continue-on-error: true
        run: npx privet update config
      # Not --strict: a public list may gain a line that gets a warning on any day.
      - run: npx privet check config --format github
      - run: npx privet test config
      - name: Commit the new copies
        run: |
          git add privet.lock subscriptions
          git diff --cached --quiet && exit
          git config user.name 'github-actions[bot]'
          git config user.email '41898282+github-actions[bot]@users.noreply.github.com'
          git commit -m 'Update the subscribed lists'
          git push
      - name: Compile and sign
        env:
          SIGNING_KEY: ${{ secrets.PRIVET_SIGNING_KEY }}
        run: |
          (umask 077 && printenv SIGNING_KEY > "$RUNNER_TEMP/team.key")
          mkdir site
          npx privet compile config -o site/rules.privet --sign "$RUNNER_TEMP/team.key" \
            --serial "$((SERIAL_BASE + GITHUB_RUN_NUMBER))" --revision "$(git rev-parse HEAD)"
      - uses: actions/upload-pages-artifact@v3
        with:
          path: site
      - uses: actions/deploy-pages@v4
      - name: Fail if a list could not be updated
        if: steps.update.outcome == 'failure'
        run: exit 1
