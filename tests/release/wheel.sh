#!/usr/bin/env bash
# Install the project as a user would: with no extras, outside the checkout, read-only.
# Usage: wheel.sh PYTHON WHEEL_OR_URL
set -euo pipefail
home=$(mktemp -d)
trap 'chmod -R u+w "$home"; rm -rf "$home"' EXIT
"$1" -m venv "$home/env"
"$home/env/bin/python" -m pip install -q "$2"
cp "$(dirname "$0")/stored/study.toml" "$(dirname "$0")/stored/"{config.toml,network.json,known.csv} "$home"
# The README's first example, which asserts that it ran as machine code.
awk '/^```python/ { on = 1; next } on && /^```/ { exit } on' "$(dirname "$0")/../../README.md" > "$home/example.py"
cd "$home"
export PATH="$home/env/bin:$PATH" XDG_CACHE_HOME="$home/cache"
chmod -R a-w env
touch installed

metaheur solve tnllp n14 --plot n14.svg --export n14.xlsx -o n14.json | grep '(optimal)'
grep -q '<svg' n14.svg
metaheur verify tnllp n14 n14.json
metaheur solve backbone n7 -p protect=node -p modules=2500:2500 --seconds 1 --export n7.xlsx -o n7.json
metaheur verify backbone n7 n7.json -p protect=node -p modules=2500:2500
python example.py | grep -E '^[0-9]'
metaheur solve tsp r50 -a grasp --iterations 2 --jobs 2 --plot r50.png
metaheur check setcover --part drop-column --examples 5
metaheur new problem trial > /dev/null
metaheur study run study.toml -o study

names_extra() {
  local extra=$1 status=0
  shift
  "$@" 2> message || status=$?
  test $status = 2
  grep -F "metaheur[$extra]" message
}
names_extra sndlib metaheur solve tnllp sndlib:polska
names_extra tune metaheur study tune study.toml -o best.toml
names_extra cluster metaheur study run study.toml -o cluster --scheduler never-reached

for package in env/lib/*/site-packages/{metaheur,metaheur_*,pytest_metaheur}; do
  test -f "$package/py.typed"
done
test -z "$(find env -newer installed)" # Permissions do not bind root.
echo "The installed package works."
