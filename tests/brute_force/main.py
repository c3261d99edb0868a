"""Works out the demos' answers by brute force, and compares them with those on record.

Run `python3 tests/brute_force/main.py [DEMO...]`. It needs PyYAML, and never runs `essence`.
"""

import importlib
import inspect
import sys
from pathlib import Path
from typing import Any

import yaml

from search import PROBLEMS

DEMOS = Path(__file__).resolve().parents[2] / "demos"
SUBJECTS = [
    "designs",
    "graphs",
    "networks",
    "numbers_and_words",
    "packing",
    "puzzles",
    "scheduling",
]


def answer(demo: str, params: dict[str, Any], first_only: bool) -> str:
    search, best = PROBLEMS[demo]
    named = {name.lower(): value for name, value in params.items()}
    wanted = inspect.signature(search).parameters
    found = iter(search(*(named[name.rstrip("_")] for name in wanted)))
    if (first := next(found, None)) is None:
        return "unsatisfiable"
    if first_only:
        return "satisfiable"
    if best:
        return f"optimum {best([first, *found])}"
    count = 1 + sum(1 for _ in found)
    return "1 solution" if count == 1 else f"{count} solutions"


def main() -> int:
    for subject in SUBJECTS:
        importlib.import_module(subject)
    wrong = 0
    for demo in sys.argv[1:] or sorted(path.parent.name for path in DEMOS.glob("*/answers.yaml")):
        for row in yaml.safe_load((DEMOS / demo / "answers.yaml").read_text()):
            if row["source"] != "brute force":
                continue
            params = yaml.safe_load((DEMOS / demo / f"{row['instance']}.yaml").read_text())
            found = answer(demo, params, first_only=row["answer"] == "satisfiable")
            verdict = "" if found == row["answer"] else f", but {row['answer']} is on record"
            print(f"{demo} {row['instance']}: {found}{verdict}", flush=True)
            wrong += bool(verdict)
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
