"""Running a page's cells as Jupyter would, but in this process, which is the page's own.

A kernel for each page would spend as long on starting and importing as most pages do on working.
"""

import io
import os
import sys
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from typing import Any

import matplotlib.pyplot as plt
from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

_cells: list[list[dict[str, Any]]] = []


def _ours() -> list[str]:
    return [name for name in sys.modules if name.split(".")[0] == "shoalstat"]


class _Stream(io.TextIOBase):
    def __init__(self, name: str) -> None:
        self._output = {"output_type": "stream", "name": name}

    def write(self, text: str) -> int:
        if not isinstance(text, str):  # which is how click tells a text stream from a binary one
            raise TypeError("a notebook's stream takes text")
        outputs = _cells[-1]
        if outputs and outputs[-1].get("name") == self._output["name"]:
            outputs[-1]["text"] += text
        elif text:
            outputs.append(self._output | {"text": text})
        return len(text)


class _Publisher(DisplayPublisher):
    def publish(self, data: Any, metadata: Any = None, *_: Any, **__: Any) -> None:
        _cells[-1].append({"output_type": "display_data", "data": data, "metadata": metadata or {}})


class _Hook(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        _Publisher().publish(format_dict, md_dict)


class _Shell(InteractiveShell):
    def enable_gui(self, gui: Any = None) -> None:
        pass

    def showtraceback(self, *_: Any, **__: Any) -> None:
        pass


def run_cells(code: list[str]) -> tuple[list[list[dict[str, Any]]], list[str]]:
    """Run cells in an empty folder, and return their outputs and the modules that they loaded."""
    for name in _ours():  # so that only what the page imports is counted
        del sys.modules[name]
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        os.environ["IPYTHONDIR"] = os.path.join(folder, ".ipython")
        os.mkdir(".ipython")
        shell = _Shell.instance(
            config=Config({"HistoryManager": {"enabled": False}}),
            displayhook_class=_Hook,
            display_pub_class=_Publisher,
        )
        shell.enable_matplotlib("inline")
        plt.uninstall_repl_displayhook()  # it draws each figure once more, for a screen
        for source in code:
            _cells.append([])
            with redirect_stdout(_Stream("stdout")), redirect_stderr(_Stream("stderr")):
                shell.run_cell(source, store_history=True).raise_error()
            if said := "".join(out["text"] for out in _cells[-1] if out.get("name") == "stderr"):
                raise RuntimeError(f"a cell wrote to standard error: {said}")
    return _cells, [__name__, *_ours()]
