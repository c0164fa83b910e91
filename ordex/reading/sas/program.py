"""What a DATA step's statements say about the counts in its data lines."""

import re
from collections.abc import Sequence

from ordex.reading.sas.names import expand, names_in_call
from ordex.reading.source import Row
from ordex_reference.errors import InputError

_WAY_OUT = "give the counts that %ksw saw in a file of their own, two lines an observation"
_ASSIGNMENT = re.compile(r"(?:;|\bthen\b|\belse\b)\s*(\w+)\s*(?:[{(\[][^;=]*[})\]])?\s*=")
_LIST_ITEM = re.compile(r"[a-z_]\w*")


def _count_variables(program: str, k: int) -> list[str]:
    """treat0's variables and then treat1's; none where the call does not show them."""
    call = names_in_call(program)
    lists = [expand(call.get(parameter, "")) for parameter in ("treat0", "treat1")]
    lists = [[f"{v[0]}{i + 1}" for i in range(k)] if len(v) == 1 else v for v in lists]
    return [*lists[0], *lists[1]] if all(len(v) == k for v in lists) else []


def _check_unchanged(program: str, variables: Sequence[str], name: str) -> None:
    before = program.rpartition("%ksw")[0]
    arrays = re.findall(r"\btreat[01]\s*=\s*(\w+)", program)
    assigned = _ASSIGNMENT.findall(before)
    if changed := [variable for variable in assigned if variable in (*variables, *arrays)]:
        raise InputError(f"{name} changes {changed[0]} before it calls %ksw; {_WAY_OUT}")


def counts_in_order(program: str, rows: Sequence[Row], k: int, name: str) -> Sequence[Row]:
    """The data lines as treat0's counts and treat1's in turn, whatever the order of INPUT."""
    program = program.lower()
    variables = _count_variables(program, k)
    _check_unchanged(program, variables, name)
    statements = " ".join(re.findall(r"(?:^|;)\s*input\b([^;]*)", program))
    for group, array in re.findall(r"\btreat([01])\s*=\s*(\w+)", program):
        own = " ".join(variables[k * int(group) :][:k])
        statements = re.sub(rf"\b{array}\s*[{{(\[]\s*\*\s*[}})\]]", f" {own} ", statements)
    words = expand(re.sub(r"[/$]|@+(?=\s|$)", " ", statements))
    read = [word for word in words if _LIST_ITEM.fullmatch(word)]
    if not variables or not set(variables) <= set(read) or read == variables:
        return rows
    if read != words:  # columns, informats or pointers
        if [word for word in read if word in variables] == variables:
            return rows
        raise InputError(f"ordex follows only list input, which {name} does not use; {_WAY_OUT}")
    ordered, cells = [], list[object]()
    for number, line in rows:
        cells += line
        while len(cells) >= len(read) and (len(cells) == len(read) or "@@" in statements):
            values, cells = dict(zip(read, cells, strict=False)), cells[len(read) :]
            ordered += [Row(number, [values[v] for v in variables[i : i + k]]) for i in (0, k)]
        if len(cells) > len(read):
            break
    if cells:
        raise InputError(
            f"the data lines of {name} do not give the {len(read)} values of INPUT at line {number}"
        )
    return ordered
