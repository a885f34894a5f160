name: Nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: write

# Two runs at once would each extend their own copy of the history.
concurrency:
  group: nightly

jobs:
  nightly:
    runs-on: ubuntu-24.04
    timeout-minutes: 240
    steps:
      - uses: actions/checkout@v4
      - run: pipx install rust-just

      # The history lives on a branch of its own, because caches and artifacts expire.
      - name: Fetch the history
        run: |
          branch=$(git ls-remote --heads origin nightly-history)
          if [ -n "$branch" ]; then
            git fetch --depth 1 origin nightly-history
            git worktree add -B nightly-history history FETCH_HEAD
          else
            git worktree add --orphan -b nightly-history history
          fi

      - name: Run
        shell: bash
        run: just nightly --max-time 3h --history history/history.jsonl | tee verdict.txt

      - name: Show the verdict
        if: always()
        run: |
          { echo '```'; cat verdict.txt; echo '```'; } >> "$GITHUB_STEP_SUMMARY"

      - name: Upload the report
        if: always()
        uses: actions/upload-artifact@v4
        with:
          name: nightly-report
          path: |
            reports/nightly
            history/history.jsonl

      - name: Keep the history
        if: always() && hashFiles('history/history.jsonl') != ''
        working-directory: history
        run: |
          git add history.jsonl
          git diff --cached --quiet && exit
          git -c user.name='github-actions[bot]' \
            -c user.email='41898282+github-actions[bot]@users.noreply.github.com' \
            commit -m "Record the nightly run of $GITHUB_SHA"
          git push origin nightly-history

  # Every test that is marked #[ignore], because it takes minutes.
  statistical-tests:
    runs-on: ubuntu-24.04
    timeout-minutes: 240
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v4
      - run: cargo test --release --workspace --locked --tests --no-fail-fast -- --ignored --nocapture --test-threads 1

  validate-precise:
    runs-on: ubuntu-24.04
    timeout-minutes: 240
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v4
      - run: pipx install rust-just

      - name: Run
        shell: bash
        run: just validate-precise --max-time 3h | tee verdict.txt

      - name: Show the verdict
        if: always()
        run: |
          { echo '```'; cat verdict.txt; echo '```'; } >> "$GITHUB_STEP_SUMMARY"

      - name: Upload the report
        if: always()
        uses: actions/upload-artifact@v4
        with:
          name: precise-report
          path: reports/latest
