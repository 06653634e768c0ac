#!/usr/bin/env bash
# Records what a release stores, and what it gives for it, for CompatibilityTest.
# Usage: record.sh CHECKOUT VERSION, where CHECKOUT is the release's own source tree.
set -euo pipefail
checkout=$(cd "$1" && pwd)
cd "$(dirname "$0")"
mkdir "$2"
cd "$2"
sparsefold() { "$checkout/sparsefold" "$@" --quiet >/dev/null; }

# Rows of three classes: 240 to learn from, with and without their labels, and 30 new ones.
awk 'BEGIN {
  srand(1)
  names = "x1,x2,x3,x4,x5,x6"
  print names >"train.csv"; print "kind," names >"labelled.csv"; print names >"rows.csv"
  for (i = 0; i < 270; i++) {
    row = ""
    for (j = 0; j < 6; j++) row = row sprintf(",%.2f", (j % 3 == i % 3) + rand() - 0.5)
    print substr(row, 2) >(i < 240 ? "train.csv" : "rows.csv")
    if (i < 240) print substr("abc", i % 3 + 1, 1) row >"labelled.csv"
  }
}'

# NAME COMMAND...: a model, with its codes and scores.
model() {
  sparsefold "${@:2}" -o "$1.sfm"
  sparsefold encode "$1.sfm" rows.csv -o "$1.codes.npy" --scores "$1.scores.csv"
}
brief=(--atoms 8 --layers 2 --epochs 2)
model default train train.csv
model shortlist train train.csv "${brief[@]}" --method omp --nonzeros 3 --encoder shortlist
model tolerance teach train.csv --atoms 8 --tolerance 0.05
model denoising train train.csv "${brief[@]}" --noise 0.3
model fold-batch train train.csv "${brief[@]}" --graph batch
sparsefold encode default.sfm rows.csv -o default.exact.npy --exact
sparsefold export default.sfm --format onnx -o default.onnx
sparsefold export default.sfm --format dl4j -o default.dl4j.zip

# NAME COMMAND...: a model with a predictor, and its predictions.
predictor() {
  sparsefold "${@:2}" --save-model "$1.sfm"
  sparsefold predict "$1.sfm" rows.csv -o "$1.predictions.csv"
}
labelled=(labelled.csv --labels kind --folds 2)
predictor linear classify "${labelled[@]}" --model shortlist.sfm --classifier svm
predictor vote classify "${labelled[@]}" --atoms 8 --classifier neighbors
predictor clusters cluster train.csv -k 3 --atoms 8 -o clusters.csv
rm clusters.csv labelled.csv

# FILE BYTES COMMAND...: a command that is killed once its file has grown to that size.
interrupted() {
  echo "${*:3}" >>interrupted.txt
  "$checkout/sparsefold" "${@:3}" --quiet &
  until [ -f "$1" ] && [ "$(wc -c <"$1")" -gt "$2" ]; do kill -0 $!; done
  kill -9 $! && wait $! || true
}
long=(train.csv --teacher tolerance.sfm --layers 2 --epochs 20 --augment 2)
interrupted trained.sfm.checkpoint 0 train "${long[@]}" -o trained.sfm
interrupted tuned.sfm.search 1500 tune "${long[@]}" --encoder fold --trials 2 -o tuned.sfm

# The manual's Java examples and commands, without the reference and the pages of results.
for page in "$checkout"/README.md "$checkout"/docs/*.md; do
  [[ $page = */spark.md ]] || sed -n '/^```java$/,/^```$/p' "$page" >>examples.md
  [[ $page = */commands.md ]] || {
    sed -nE 's/ +#.*//; s/ +/ /g; s/^(SPARSEFOLD_CUDA=1 )?(\.\/)?sparsefold //p' "$page"
    [[ $page != */README.md ]] || grep '^| \[' "$page" | grep -oE '`[a-z]+ [^`]* -[^`]*`' | tr -d '`'
  } | sed "s|^|${page##*/}: |" >>commands.txt
done
