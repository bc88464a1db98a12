#!/usr/bin/env bash
# A shell script written against release 0.1. The answers are those of problem.ini.
set -euo pipefail

# Whether the last row of the history on standard input has that value in the column of that number.
ends_with() { awk -F, -v k="$1" -v value="$2" 'END { exit !($k ~ /[0-9]/ && ($k - value)^2 < 1e-18) }'; }
exits_with() { if "${@:2}"; then false; else [[ $? == "$1" ]]; fi; }
integral=11 flux_2=13

[[ $(strata --version) == "strata "[0-9]*.*.* ]]
[[ $(strata gallery) == *lshape* ]]
for help in --help -h help; do [[ $(strata "$help") == *--degree* ]]; done
exits_with 1 strata solve problem.ini --degree 0
exits_with 2 strata solve problem.ini --no-such-flag

strata solve problem.ini --csv - | ends_with $flux_2 3
for encoding in UTF-16 UTF-32; do
  sed 's/$/\r/' problem.ini | iconv -f UTF-8 -t $encoding >encoded.ini
  strata solve encoded.ini -q --csv - | ends_with $integral 0.5
done
printf 'mesh = square.msh\ndefinitions = K\xfchl = 3\ninterpolate = K\xfchl\n' >windows.ini
strata solve windows.ini --csv - | ends_with $integral 3

strata solve --mesh square.msh --diffusion 2 --diffusion-y 3 --diffusion-xy=0.5 --reaction 4 \
  --source-term "4*exact - 4*y - 2*x - 6" --exact-solution "a + b" --definitions "a = x^2*y" --definitions "b = y^2" \
  --boundary-conditions "u = exact on x < 1" --boundary-conditions "flux = 5*y + 0.5" --measure-errors off \
  --degree 3 --max_unknowns 500 --tolerance 1e-3 --max-phases 2 --growth 3 --merge-points on --remesh \
  --solver direct --cycles 0 --division regular --indicator hierarchical --norm 1 --marking bulk --threshold 0.5 \
  --bulk-fraction 0.9 --threads 1 --quiet --csv flags.csv --output flags.pvd
ends_with $flux_2 3 <flags.csv
[[ -s flags.pvd && -s flags/phase_0.vtu ]]

strata solve square.msh --interpolate "x*y" --output product.vtu --csv - | ends_with $integral 0.25
[[ -s product.vtu ]]

# A stored result as the mesh.
strata solve --mesh result/phase_1.vtu --interpolate "steel*x" --csv - | ends_with $integral 0.5

strata compare lshape --degree 1 --max-unknowns 300 --marking uniform,growth --division all --rank-by max_error \
  --csv curves.csv >ranking.txt
[[ $(head -n 1 curves.csv) == strategy,phase,unknowns,* ]]
# Uniform refinement loses the rate at the corner.
[[ $(grep -m 1 -oE 'uniform|growth' ranking.txt) == growth ]]
