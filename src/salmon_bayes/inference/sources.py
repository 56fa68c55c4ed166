"""The source files that decide a model's machine code."""

import ast
import hashlib
from functools import cache
from importlib.util import find_spec, resolve_name
from pathlib import Path

COMPILER = ("blueprint", "compiling", "density", "machine_code", "shortcuts")


def sources(module: str) -> list[Path]:
    """The compiler, the model's module, and all that this imports from its own package or from ours."""
    packages = (module.partition(".")[0], "salmon_bayes")
    found: dict[str, Path] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in found and name.partition(".")[0] in packages and (path := file_of(name)):
            found[name] = path
            package = name if path.stem == "__init__" else name.rpartition(".")[0]
            for parent, member in _parsed(path.read_bytes())[1]:
                parent = resolve_name(parent, package)
                inside = f"{parent}.{member}"
                is_module = member and parent.partition(".")[0] in packages and file_of(inside)
                waiting.append(inside if is_module else parent)
    return [*found.values(), *(Path(__file__).with_name(f"{name}.py") for name in COMPILER)]


def digest(module: str) -> str:
    """Changes with the code of `sources`, but not with their comments or layout."""
    return hashlib.sha256("".join(_parsed(path.read_bytes())[0] for path in sources(module)).encode()).hexdigest()


def file_of(module: str) -> Path | None:
    """None where the name is not a module's, as when it is a function's."""
    package = module.rpartition(".")[0]
    # Looking inside a plain module would import it, and PyMC with it.
    if package and not ((parent := find_spec(package)) and parent.submodule_search_locations):
        return None
    spec = find_spec(module)
    return Path(spec.origin) if spec and spec.origin else None


@cache
def _parsed(source: bytes) -> tuple[str, list[tuple[str, str]]]:
    """The code in a fixed form, and its imports as (module, member)."""
    tree, imported = ast.parse(source), []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported += [(alias.name, "") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parent = "." * node.level + (node.module or "")
            imported += [(parent, alias.name) for alias in node.names]
    return ast.dump(tree), imported
