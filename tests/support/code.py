"""Noticing that the code behind a cached result has changed."""

import ast
import functools
import hashlib
from pathlib import Path

import newsweave

ROOT = Path(newsweave.__file__).parents[1]


@functools.cache
def digest_of(module, without="", root=ROOT):
    """Changes with the code of a module, or of any that it imports other than by way of `without`."""
    trees, pending = {}, [module]
    while pending:
        name = pending.pop()
        path = root.joinpath(*name.split("."))
        file = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
        if name not in trees and name != without and file.exists():
            trees[name] = ast.parse(file.read_bytes())
            for node in ast.walk(trees[name]):
                if isinstance(node, ast.ImportFrom):
                    pending += [node.module, *(f"{node.module}.{each.name}" for each in node.names)]
                elif isinstance(node, ast.Import):
                    pending += [each.name for each in node.names]
    code = "".join(ast.dump(trees[name]) for name in sorted(trees))
    return hashlib.blake2b(code.encode(), digest_size=6).hexdigest()
