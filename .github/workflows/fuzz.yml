name: Fuzz

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v6
      - run: rustup toolchain install 1.95 --profile minimal
      - run: rustup override set 1.95
      - uses: actions/cache/restore@v5
        with:
          path: fuzz/corpus
          key: corpus-${{ github.run_id }}
          restore-keys: corpus-
      - run: scripts/fuzz --seconds 900
      - uses: actions/cache/save@v5
        if: ${{ !cancelled() }}
        with:
          path: fuzz/corpus
          key: corpus-${{ github.run_id }}
      - run: cargo run --release -- fuzz --seconds 900 --html findings/fuzz.html
        if: ${{ !cancelled() }}
      - run: cargo run --release -- certify --level full --out findings/certificate.json
        if: ${{ !cancelled() }}
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: findings
          path: |
            findings
            fuzz/artifacts
