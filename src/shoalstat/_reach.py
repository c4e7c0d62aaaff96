"""What a result rests on: the modules that its code can reach, their data, and the libraries.

Imports are read from the source, those inside functions too. A name taken from a package leads to
the module that defines it, and not to the rest of that package. Where the source does not show
what is used, everything that could be is counted.
"""

import ast
import functools
import hashlib
import re
import sys
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

from shoalstat._paths import PACKAGE, project_root

_ROOT = "shoalstat"


@functools.cache
def _versions() -> str:
    needed = [text for text in metadata.requires(_ROOT) or () if "extra ==" not in text]
    names = {"llvmlite", *(re.split(r"[^\w.-]", text)[0] for text in needed)}
    return repr([sys.version_info[:2], *((n, metadata.version(n)) for n in sorted(names))])


def _contents(root: Path) -> dict[str, bytes]:
    files = (path.relative_to(root) for path in sorted(root.rglob("*.*")) if path.is_file())
    return {
        path.as_posix(): (root / path).read_bytes()
        for path in files
        if path.suffix != ".md" and not {"__pycache__", "_project"} & set(path.parts)
    }


def _dotted(node: ast.AST) -> str:
    """Return ``a.b.c`` for such an expression, and nothing for any other."""
    if isinstance(node, ast.Attribute) and (start := _dotted(node.value)):
        return f"{start}.{node.attr}"
    return node.id if isinstance(node, ast.Name) else ""


def _used(node: ast.AST) -> Iterator[str]:
    if name := _dotted(node):
        yield name
    else:
        for child in ast.iter_child_nodes(node):
            yield from _used(child)


class Sources:
    """The package's files and the project's data, as they were when this was made."""

    def __init__(self, package: Path, data: Path) -> None:
        self._folders = package, data
        self._files, self._data = map(_contents, self._folders)
        self._paths = {
            f"{_ROOT}/{path}".removesuffix(".py").removesuffix("/__init__").replace("/", "."): path
            for path in self._files
            if path.endswith(".py")
        }
        self._parsed: dict[str, tuple[list[tuple[str, str]], set[str]]] = {}
        self._next = functools.cache(lambda *key: frozenset(self._imported(*key)))

    def edited(self) -> bool:
        """Return whether any file has changed since."""
        return [self._files, self._data] != list(map(_contents, self._folders))

    def _is_package(self, module: str) -> bool:
        return self._paths.get(module, "").endswith("__init__.py")

    def _names(self, module: str) -> tuple[list[tuple[str, str]], set[str]]:
        """Return a module's imports, as local and full names, and the dotted names that it uses."""
        if module not in self._parsed:
            path = self._paths[module]
            tree = ast.parse(self._files.get(f"{path}i", self._files[path]))  # a stub loads lazily
            imports = []
            for node in ast.walk(tree):
                if isinstance(node, ast.Import):
                    imports += [(alias.asname or alias.name, alias.name) for alias in node.names]
                elif isinstance(node, ast.ImportFrom):
                    above = f"{_ROOT}/{path}".split("/")[: -node.level] if node.level else []
                    start = ".".join([*above, *filter(None, [node.module])])
                    imports += [(a.asname or a.name, f"{start}.{a.name}") for a in node.names]
            ours = [pair for pair in imports if pair[1].split(".")[0] == _ROOT]
            self._parsed[module] = ours, set(_used(tree))
        return self._parsed[module]

    def _homes(self, name: str) -> set[str]:
        """Return the modules that a dotted name may lead to."""
        module = name
        while module not in self._paths:
            module = module.rpartition(".")[0]
        if not self._is_package(module):
            return {module}
        if module == name:  # a whole package, of which anything may be used
            return {other for other in self._paths if f"{other}.".startswith(f"{module}.")}
        first, dot, rest = name.removeprefix(f"{module}.").partition(".")
        full = dict(self._names(module)[0]).get(first, name)
        return {module} if name.startswith(full) else self._homes(full + dot + rest)

    def _imported(self, module: str, computed: bool) -> Iterator[str]:
        imports, used = self._names(module)
        for local, full in imports:
            uses = [full + n[len(local) :] for n in used if f"{n}.".startswith(f"{local}.")]
            for name in uses or [full]:
                yield from self._homes(name)
        if computed and any(name.endswith(("import_module", "__import__")) for name in used):
            yield from self._paths

    def reach(self, modules: Iterable[str], *, loaded: bool = False) -> set[str]:
        """Return the modules that some others can reach, themselves included.

        With `loaded`, they are all that a finished run had loaded, so imports by a computed name
        are among them already.
        """
        found = set(modules)
        if not found <= self._paths.keys():  # code from elsewhere may use anything
            return set(self._paths)
        waiting = [module for module in found if not (loaded and module == _ROOT)]
        while waiting:
            new = self._next(waiting.pop(), not loaded) - found
            found |= new
            waiting += new
        return found

    def _data_for(self, modules: set[str], code: str) -> Iterator[str]:
        """Yield the data files that some modules, and a chapter's code, can read."""
        ours = f"{' '.join(modules)} {code}"
        published = {path.split("/")[1] for path in self._data if path.startswith("published/")}
        papers = {key for key in published if key in ours}
        if not papers and f"{_ROOT}.ledger.printed" in modules:
            papers = published
        for path in self._data:
            if path.startswith("published/"):
                wanted = path.split("/")[1] in papers
            else:
                wanted = bool(code) or f"{_ROOT}.survey.examples" in modules
            if wanted:
                yield path

    def fingerprint(self, modules: Iterable[str], code: str = "") -> str:
        """Hash all that a result rests on.

        For an experiment, `modules` define it and its arguments. For a chapter they are those that
        its run loaded, and `code` is its own.
        """
        reached = self.reach(modules, loaded=bool(code))
        paths = {self._paths[module] for module in reached}
        folders = {path.rpartition("/")[0] for path in paths}
        digest = hashlib.sha256(f"{_versions()}\0{code}".encode())
        for path, content in self._files.items():
            folder, _, name = path.rpartition("/")
            above = name == "__init__.py" and any(f"{f}/".startswith(f"{folder}/") for f in folders)
            beside = not name.endswith((".py", ".pyi")) and folder in folders
            if path in paths or path == "__init__.py" or above or beside:
                digest.update(b"\0%b\0%b" % (path.encode(), content))
        for path in self._data_for(reached, code):
            digest.update(b"\0%b\0%b" % (path.encode(), self._data[path]))
        return digest.hexdigest()[:16]


@functools.cache
def sources() -> Sources:
    """Return this package's sources, read once, so that they match the code that is running."""
    return Sources(PACKAGE, project_root() / "data")
