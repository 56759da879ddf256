#!/usr/bin/env bash
# Build the sdist, and the wheel from that. Install it alone, outside the checkout, and use it.
# Usage: scripts/check_wheel.sh PYTHON, where PYTHON has the package `build`.
set -euo pipefail
unset PYTHONPATH
export PARTPARSE_QUICK_BUILD=1  # the tests have run the optimised kernel
export PARTPARSE_MUST_COMPILE=1

python=${1:?name a Python that has the package build}
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$python" -m build --outdir "$work" "$checkout" > "$work/log" 2>&1 || { cat "$work/log"; exit 1; }
"$python" -m venv "$work/venv"
cd "$work"
export PATH="$work/venv/bin:$PATH" PARTPARSE_CACHE="$work/cache"
pip install --quiet --disable-pip-version-check --no-compile ./*.whl

python - "$checkout" <<'END'
import sys
from importlib.metadata import files
from pathlib import Path
from sysconfig import get_config_var

checkout = Path(sys.argv[1])
modules = [path.relative_to(checkout) for path in checkout.glob("partparse/**/*.pxd")]
assets = [path.relative_to(checkout) for path in checkout.glob("partparse/report/assets/*")]
assert modules and assets
wanted = [
    *(path.with_suffix(get_config_var("EXT_SUFFIX")) for path in modules),
    *assets,
    *(f"partparse/data/english.{kind}" for kind in ("rules", "tables", "spelling")),
    "partparse/py.typed",
    "*.dist-info/licenses/LICENSE",
    "*.dist-info/licenses/NOTICE.md",
]
installed = files("partparse")
if missing := [str(name) for name in wanted if not any(f.match(str(name)) for f in installed)]:
    sys.exit(f"the wheel lacks {', '.join(missing)}")
END

expect() {
    local output
    output=$(cat)
    [[ $output == *"$1"* ]] || { echo "expected $1 in: $output" >&2; return 1; }
}
cp -r "$checkout/treebank" .
partparse learn treebank -θ 11 -o my.rules --quiet | expect "written to my.rules"
echo "The/DT dog/NN barked/VBD ./." | partparse parse --rules my.rules | expect "(NP (DT The) (NN dog))"
echo "The dog barked." | partparse phrases --label NP | expect $'\tThe dog\t'
partparse eval "$checkout/tests/data/sample.mrg" --rules my.rules | expect "precision"
reviews=("$checkout/tests/data/reviews.csv" --field text)
partparse chunks "${reviews[@]}" | expect $'\tTerrible customer service\t'
partparse terms "${reviews[@]}" --top 1 | expect $'battery\t'
partparse clauses "${reviews[@]}" | expect $'\tThe battery\tdied\tdie\t'
echo ./*.whl works
