#!/bin/bash
# Puts each fuzz target, and its seeds, in $OUT. It runs in the root of the checkout.
set -euo pipefail

cargo fuzz build
for target in $(cargo fuzz list); do
  cp "fuzz/target/$(rustc -vV | sed -n 's/^host: //p')/release/$target" "$OUT/"
  # A target writes the cases of corpus/ into its folder, and the fuzzing machine has no checkout.
  seeds=$(mktemp -d)
  "$OUT/$target" -runs=0 -verbosity=0 -artifact_prefix="$seeds/." --fail-on=own-fault "$seeds"
  python3 -m zipfile --create "$OUT/${target}_seed_corpus.zip" "$seeds"/seed-*
  rm -r "$seeds"
done
