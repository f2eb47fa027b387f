#!/usr/bin/env bash
# Mutation testing of the checker with mutmut. Prints the change that each surviving mutant makes.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir tests
cp "$root/checker/certsolve_check.py" .
cp "$root"/tests/conftest.py "$root"/tests/checker/test_{rules,rules_with_ties,limits,streaming}.py tests
cat > setup.cfg <<'END'
[mutmut]
source_paths = certsolve_check.py
timeout_multiplier = 3
pytest_add_cli_args_test_selection =
    tests
    -k
    not lone and not terminal and not cap_on_memory and not format_examples and not deep_tree and not memory_does_not_grow
END
export PYTHONPATH="$root:$root/tests"
mutmut run --max-children 2 > run.log 2>&1 || { tail run.log; exit 1; }
# "mutmut show" parses the whole file again for each mutant, so compare the functions here instead.
python - <<'END'
import ast, collections, json

codes = json.load(open("mutants/certsolve_check.py.meta"))["exit_code_by_key"]
print("exit codes of the tests (0 is a survivor):", dict(collections.Counter(codes.values())))
tree = ast.parse(open("mutants/certsolve_check.py").read())
lines = {f.name: ast.unparse(f).replace(f.name, "").splitlines() for f in ast.walk(tree) if isinstance(f, ast.FunctionDef)}
for name in (key.partition(".")[2] for key, code in codes.items() if code == 0):
    original = lines[name.rpartition("_")[0] + "_orig"]
    print(*(line.strip() for line in lines[name] if line not in original))
END
