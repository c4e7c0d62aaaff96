"""A Sphinx extension: the directive of the Python reference, and a few adjustments."""

import functools
import re
from importlib import import_module
from inspect import ismodule
from typing import Any

from sphinx.domains.std import StandardDomain
from sphinx.util.docutils import SphinxDirective

from shoalstat.site.source import link_to_source


class Api(SphinxDirective):
    """Document a module under a table of all its public names. Those in the body come first."""

    required_arguments, has_content = 1, True

    def run(self) -> list[Any]:
        """Expand into autosummary and autodoc directives."""
        module = import_module(self.arguments[0])
        first = " ".join(self.content).split()
        rest = sorted(set(module.__all__) - set(first), key=lambda name: (name[0].isupper(), name))
        values = {name: getattr(module, name) for name in first + rest}
        lines = [
            f".. automodule:: {module.__name__}",
            "",
            ".. autosummary::",
            "   :nosignatures:",
            "",
        ]
        lines += [f"   {name}" for name, value in values.items() if callable(value)]
        for name, value in values.items():
            if isinstance(value, type):
                lines += ["", f".. autoclass:: {name}", "   :members:"]
            elif callable(value):
                lines += ["", f".. autofunction:: {name}"]
            elif not ismodule(value):
                listed = ", ".join(f"``{item}``" for item in value)
                lines += ["", f".. py:data:: {name}", "", f"   Holds {listed}."]
        return self.parse_text_to_nodes("\n".join(lines))


class _LoadedOnce:
    """Sphinx's environment, for a caller that looks into pages and leaves them as they are."""

    def __init__(self, environment: Any) -> None:
        self._environment = environment
        self.get_doctree = functools.cache(environment.get_doctree)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._environment, name)


class Labels(StandardDomain):
    """Sphinx's own labels, except that it would load a page again for each reference to it."""

    @functools.cached_property
    def _pages(self) -> Any:
        return _LoadedOnce(self.env)

    def resolve_xref(self, env: Any, *arguments: Any, **named: Any) -> Any:
        """Return the link for a reference."""
        return super().resolve_xref(self._pages, *arguments, **named)


def _drop_thebe(app: Any, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Remove the live-code scripts: they need the network, and loading them twice is an error."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename} {s.attributes}".lower()]


def _plain_formulas(
    app: Any, what: str, name: str, obj: Any, options: Any, lines: list[str]
) -> None:
    """Keep the bars and stars of a docstring's formulas, such as |V| and Z*, from being markup."""
    if what == "property" and lines and ":" in lines[0]:
        lines[0] = f": {lines[0]}"  # or napoleon takes all before the colon for a type
    in_example = False
    for number, line in enumerate(lines):
        in_example = line.lstrip().startswith(">>>") or (in_example and bool(line.strip()))
        if not in_example:
            parts = re.split(r"(``.*?``)", line)
            parts[::2] = [re.sub(r"\||(?<=\w)\*(?!\*)", r"\\\g<0>", part) for part in parts[::2]]
            lines[number] = "".join(parts)


def _letter_the_audits_figures(app: Any, builder: Any) -> None:
    """Number them A.1, A.2 and so on, since an audit's "Figure 4" is that of its paper."""
    for page, kinds in app.env.toc_fignumbers.items():
        if page.startswith("book/audit/") and "figure" in kinds:
            kinds["figure"] = {name: ("A", *number) for name, number in kinds["figure"].items()}


def _link_sources(app: Any, config: Any) -> None:
    config.linkcode_resolve = link_to_source


def setup(app: Any) -> dict[str, bool]:
    """Add the directive and the adjustments."""
    app.connect("config-inited", _link_sources)
    app.add_directive("api", Api)
    app.add_domain(Labels, override=True)
    app.connect("write-started", _letter_the_audits_figures)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("autodoc-process-docstring", _plain_formulas, priority=100)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
