"""Completes axmed/_commands.py from the option table, while the package is built.

Usage: write_commands.py SOURCE PACKAGE

In the source, a command's function takes `**keywords`. In the copy that this script writes to the folder PACKAGE, the
function has a typed parameter for each row of the option table instead, and its docstring describes them all. The rows
come from the compiled module in PACKAGE.
"""

import ast
import importlib
import keyword
import re
import sys
import textwrap
from pathlib import Path
from typing import Any

# The types of the values that the command's help shows by these placeholders. _commands.py defines the aliases.
TYPES = {
    "FILE": "Path",
    "DIR": "Path",
    "PATH": "Path | NDArray[Any]",
    "WxH": "Size",
    "I/K": "Size",
    "COLUMN,ROW": "Size",
    "FIRST-LAST": "Size | int",
    "SHARE": "float | str",
    "K|none": "int | str",
    "DB|exact": "float | Literal['exact']",
    "N|any": "float | Literal['any']",
    "NAME|N": "str | int",
    "disc:R|cross:R|ROWS": "Places",
}
# The keywords that take more in Python than their placeholders say.
WIDER_TYPES = {
    "image": "Path | NDArray[Any]",
    "parameter": "str | Sequence[str] | Mapping[str, str]",
    "tie": "str | Sequence[str] | Mapping[str, int]",
    "evaluations": "float",
    "samples": "float | Path | ArrayLike",
    "levels": "float | str | Sequence[float | str] | NDArray[Any]",
}


def type_of(row: dict[str, Any]) -> str:
    if row["name"] in WIDER_TYPES:
        return WIDER_TYPES[row["name"]]
    if row["switch"]:
        return "bool"
    if row["numeric"]:
        return "int" if row["whole"] else "float"
    is_choice = re.fullmatch(r"[a-z0-9|-]+", row["kind"])
    one = f"Literal{row['kind'].split('|')}" if is_choice else TYPES.get(row["kind"], "str")
    return f"{one} | Sequence[{one}]" if row["several"] else one


def complete(function: ast.FunctionDef, rows: list[dict[str, Any]]) -> None:
    """Replaces `**keywords` by the rows that the function does not name itself, and describes every row."""
    arguments = function.args
    own = {argument.arg for argument in arguments.args + arguments.kwonlyargs}
    added = []
    lines = [ast.get_docstring(function) or "", "", "Keywords, of which None stands for the default:"]
    for row in rows:
        name = row["name"] + "_" if keyword.iskeyword(row["name"]) else row["name"]
        text = re.sub(r"--([a-z-]+)", lambda flag: f"`{flag[1].replace('-', '_')}`", row["help"])
        lines += textwrap.wrap(f"{name}: {text}.", 112, initial_indent="  ", subsequent_indent="      ")
        if name not in own:
            added.append(name)
            arguments.kwonlyargs.append(ast.arg(name, ast.parse(f"{type_of(row)} | None", mode="eval").body))
            arguments.kw_defaults.append(ast.Constant(None))
    arguments.kwarg = None
    docstring = textwrap.indent("\n".join(lines), "    ").lstrip() + "\n    "
    collect = ast.parse(f"keywords: dict[str, Any] = dict({', '.join(f'{name}={name}' for name in added)})")
    function.body[:1] = [ast.Expr(ast.Constant(docstring)), *collect.body]


def main(source: Path, package: Path) -> None:
    # The compiled module is imported alone, because the rest of the package needs NumPy, which a build may lack.
    sys.path.insert(0, str(package))
    core = importlib.import_module("_core")
    module = ast.parse(source.read_text())
    module.body.insert(1, ast.ImportFrom("typing", [ast.alias("Literal")], 0))
    for node in module.body:
        if isinstance(node, ast.FunctionDef) and node.args.kwarg:
            complete(node, core.keywords(core.commands[node.name]))
    (package / source.name).write_text(f"# Written by write_commands.py. Do not edit.\n{ast.unparse(module)}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
