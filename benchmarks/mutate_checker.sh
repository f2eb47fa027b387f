#!/usr/bin/env bash
# Mutation testing of the checker with mutmut. Prints the change that each surviving mutant makes.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir tests
cp "$root/checker/certsolve_check.py" .
cp "$root"/tests/conftest.py "$root"/tests/checker/test_{rules,limits}.py tests
cat > setup.cfg <<'END'
[mutmut]
source_paths = certsolve_check.py
pytest_add_cli_args_test_selection =
    tests
    -k
    not lone and not terminal and not cap_on_memory and not format_examples and not deep_tree
END
export PYTHONPATH="$root:$root/tests:$root/benchmarks"
mutmut run --max-children 1 > run.log 2>&1 || { tail run.log; exit 1; }
mutmut results --all true | awk -F': ' '{ print $2 }' | sort | uniq -c
for name in $(mutmut results | awk -F: '/survived/ { print $1 }'); do
  mutmut show "$name" | grep '^+ ' || true
done
