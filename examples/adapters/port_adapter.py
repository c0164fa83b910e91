"""ordex's port of the 1996 macros. Arguments are defects to mend, or all.

With --one-step, tables with the same number of levels share a DATA step until it stops.
"""

import sys
from collections import defaultdict
from typing import Any

from protocol import serve

import ordex

FIX = [word for word in sys.argv[1:] if word != "--one-step"] if __name__ == "__main__" else []
steps: dict[int, list[Any]] = defaultdict(list)


def answer(operation: str, given: Any) -> Any:
    if operation != "extreme_scores" or max(map(max, given["counts"])) >= 2**53:
        return None
    step = steps[len(given["counts"][0])] if "--one-step" in sys.argv else []
    step.append(given["counts"])
    result = ordex.macro(step, fix=FIX).to_dict()
    if result["stopped"]:
        step.clear()
        raise ValueError(result["stopped"]["message"])
    return {name: value for name, value in result["observations"][-1].items() if name != "case"}


if __name__ == "__main__":
    serve(answer)
