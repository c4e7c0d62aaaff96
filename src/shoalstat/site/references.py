"""Cross-references and citations as plain Markdown, for notebooks that are read without Sphinx."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

from pybtex.backends.plaintext import Backend
from pybtex.database import parse_file
from pybtex.richtext import Text

from shoalstat._paths import project_root
from shoalstat.site.pages import Page, figure_of

EQUATION = re.compile(r"\$\$((?:(?!\$\$).)+)\$\$ *\(([\w:-]+)\)", re.DOTALL)
_HEADING = re.compile(r"^\(([\w:-]+)\)=\n+#+ (.*)$", re.MULTILINE)
_EXERCISE = re.compile(r"^:label: *([\w:-]+)", re.MULTILINE)
_ROLE = re.compile(r"\{(ref|numref|eq|term|doc|cite:t|cite:p)\}`([^`]+)`")


@dataclass(frozen=True)
class _Label:
    page: str
    words: str
    is_heading: bool = False
    chapter: int | None = None


def _plain(latex: str) -> str:
    return str(Text.from_latex(latex).render(Backend()))  # by name, each call scans all plug-ins


class References:
    """The book's labels and bibliography. `files` names the notebook of each exported page."""

    def __init__(self, book: list[Page], files: dict[str, str]) -> None:
        self._files = files
        self._works = parse_file(project_root() / "book" / "reference" / "references.bib").entries
        self._titles: dict[str, str] = {}
        self._labels: dict[str, _Label] = {}
        for page in book:
            self._titles[page.name] = re.findall(r"^# (.*)$", page.text, re.MULTILINE)[0]
            for key, title in _HEADING.findall(page.text):
                self._labels[key] = _Label(page.name, title, True, page.number)
            cells = page.notebook().cells if page.has_code else []
            numbered = [
                *(("Figure {}", f["name"]) for f in map(figure_of, cells) if "name" in f),
                *(("({})", key) for _, key in EQUATION.findall(page.text)),
                *(("Exercise {}", key) for key in _EXERCISE.findall(page.text)),
            ]
            counts: Counter[str] = Counter()
            for pattern, key in numbered:
                counts[pattern] += 1
                number = f"{page.number}.{counts[pattern]}" if page.number else counts[pattern]
                self._labels[key] = _Label(page.name, pattern.format(number))

    def words(self, key: str) -> str:
        """Return what a label is called on its own page, such as ``Figure 4.2``."""
        return self._labels[key].words

    def _link(self, key: str, text: str, page: Page) -> str:
        label = self._labels[key]
        words, title = text or label.words, self._titles[label.page]
        if label.page == page.name:
            return f"“{words}”" if label.is_heading and not text else words
        file = self._files.get(label.page)
        if not label.is_heading:
            return f"{words} in “[{title}]({file})”" if file else f"{words} in “{title}”"
        return f"[{words}]({file})" if file else f"“{words}” in the book"

    def _authors(self, work: Any) -> str:
        names = [_plain(" ".join(p.prelast_names + p.last_names)) for p in work.persons["author"]]
        return " and ".join(names) if len(names) < 3 else f"{names[0]} et al."

    def _citation(self, keys: str, textual: bool) -> str:
        works = [self._works[key.strip()] for key in keys.split(",")]
        form = "{} ({})" if textual else "{}, {}"
        cited = "; ".join(form.format(self._authors(work), work.fields["year"]) for work in works)
        return cited if textual else f"({cited})"

    def resolve(self, markdown: str, page: Page) -> str:
        """Replace every reference and citation in some text of a page, and number its equations."""

        def role(match: re.Match[str]) -> str:
            kind, body = match.groups()
            named = re.fullmatch(r"(.*?)\s*<(.+)>", body, re.DOTALL)
            text, key = named.groups() if named else ("", body)
            if kind.startswith("cite"):
                return self._citation(body, kind == "cite:t")
            if kind in ("term", "doc"):
                return f"*{text or key}*"
            if kind == "numref" and (chapter := self._labels[key].chapter):
                text = (text or "Chapter %s").replace("%s", str(chapter))
            return self._link(key, text, page)

        def equation(match: re.Match[str]) -> str:
            return f"$$\n{match[1].strip()}\n\\tag{{{self.words(match[2]).strip('()')}}}\n$$"

        return _ROLE.sub(role, EQUATION.sub(equation, markdown))

    def bibliography(self, page: Page) -> list[str]:
        """Return a line for each work that a page cites."""
        cited = [body for kind, body in _ROLE.findall(page.text) if kind.startswith("cite")]
        lines = set()
        for key in (key.strip() for body in cited for key in body.split(",")):
            work = self._works[key]
            places = (
                "journal",
                "booktitle",
                "publisher",
                "institution",
                "howpublished",
                "volume",
                "pages",
            )
            place = ", ".join(_plain(work.fields[name]) for name in places if name in work.fields)
            lines.add(f"- {self._citation(key, True)}. *{_plain(work.fields['title'])}*. {place}")
        return sorted(lines)
