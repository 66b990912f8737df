"""What a chapter calls to put prose, figures and tables on its page."""

import base64
import html
import io
import json
import numbers
import os
import pickle
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn, TypeVar

import pandas as pd
from IPython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure

from rkw.errors import InputError
from rkw.inputs import open_folder
from rkw.inputs.tables.writing import csv_text
from rkw.limits import DEFAULT_REPLICATES, DEFAULT_SEED, QUICK_REPLICATES
from rkw.population import Census
from rkw.publish import style
from rkw.publish.blocks import ENDING, MIME_TYPE, SHARED, ChapterEnd, placeholder, skip_the_rest
from rkw.publish.parameters import check_names, understood
from rkw.publish.plain import without_myst
from rkw.publish.prose import MISSING, fill, num, text
from rkw.publish.study import Study

T = TypeVar("T")


def begin(
    data: Path | str | None = None,
    population: str | None = None,
    start: int | None = None,
    end: int | None = None,
    census: Census | None = None,
    seed: int = DEFAULT_SEED,
    replicates: int = DEFAULT_REPLICATES,
    quick: bool = False,
) -> Study:
    """Open the data, set the figure style, and teach the notebook the `%%say` magic.

    A parameter may be as papermill passes it, such as ``"false"``. The notebook's variable of
    that name is then put right too, since chapters go on to use it.
    """
    given = dict(locals())
    values = understood(given)
    style.use()
    if shell := get_ipython():
        check_names(shell.history_manager.input_hist_raw)
        shell.push({n: values[n] for n in given if shell.user_ns.get(n, ...) is given[n]})
        shell.register_magic_function(lambda _, cell: say(cell), "cell", "say")
    folder, only = open_folder(values.pop("data")), values.pop("population")
    window = values["start"], values["end"], values["census"]
    populations = folder.populations(*window, only, brief=True)
    if values["quick"]:
        values["replicates"] = min(values["replicates"], QUICK_REPLICATES)
    return Study(folder, populations, **values)


def say(template: str, **values: Any) -> None:
    """Show MyST Markdown, filled in as a Jinja template from the notebook's variables."""
    shell = get_ipython()
    myst = fill(template, {**(shell.user_ns if shell else {}), **values})
    if myst.strip():
        show(myst, {}, {"text/markdown": without_myst(myst)})


def stop(reason: str) -> NoReturn:
    """End the chapter here, with a note in plain text, because the data cannot support it."""
    say(ENDING + "\n{{ why }}\n:::", why=reason)
    request = getattr(get_ipython(), "parent_header", {}).get("content", {})
    if request.get("allow_stdin") is False:  # nobody is at the keyboard
        skip_the_rest(get_ipython())
    raise ChapterEnd(reason)


@contextmanager
def stopping(what: str) -> Iterator[None]:
    """End the chapter if the block raises an `InputError`. The note is `what`, then the error."""
    try:
        yield
    except InputError as error:
        stop(f"{what}: {str(error).rstrip('.')}.")


def share(name: str, value: Any) -> None:
    """Keep a result for the Summary, which a build runs last. Outside a build, do nothing."""
    if folder := os.environ.get(SHARED):
        (Path(folder) / f"{_checked(name)}.pickle").write_bytes(pickle.dumps(value))


def shared(name: str, compute: Callable[[], T]) -> T:
    """In the Summary, the result that a chapter shared in this build, or else `compute()`."""
    folder = os.environ.get(SHARED)
    if folder and (path := Path(folder) / f"{_checked(name)}.pickle").is_file():
        return pickle.loads(path.read_bytes())
    return compute()


def svg(fig: Figure) -> str:
    """A figure as SVG. The same figure always gives the same text."""
    drawing = io.StringIO()
    style.plain_log_ticks(fig)
    style.lay_out(fig)
    fig.savefig(drawing, format="svg", dpi=150, metadata={"Date": None, "Creator": None})
    return drawing.getvalue()


def figure(fig: Figure, name: str, caption: str, alt: str) -> None:
    """Show a numbered figure. `caption` is MyST; `alt` is plain text for those who cannot see."""
    if fig.canvas.manager:  # made by pyplot, which would show it again
        import matplotlib.pyplot as plt

        plt.close(fig)
    drawing, file = svg(fig), f"{_checked(name)}.svg"
    myst = (
        f"```{{figure}} {placeholder(file)}\n:name: {name}\n:width: 100%\n"
        f":alt: {json.dumps(_line(alt), ensure_ascii=False)}\n\n{_line(caption)}\n```"
    )
    # JupyterLab hides an SVG output until the notebook is trusted, but shows one in Markdown.
    address = f"data:image/svg+xml;base64,{base64.b64encode(drawing.encode()).decode()}"
    shown = f'<img src="{address}" alt="{html.escape(_line(alt))}">\n\n{without_myst(myst)}'
    show(myst, {file: drawing}, {"text/markdown": shown, "image/svg+xml": drawing})


def table(
    frame: pd.DataFrame,
    name: str,
    caption: str,
    digits: int | Mapping[str, int] = 3,
    index: bool = False,
) -> None:
    """Show a numbered table, with a link to it as CSV. `caption` is MyST; cells are plain text.

    `digits` is the number of decimals, for all columns or by column. The CSV is not rounded.
    An `Estimate` is shown with its error, which has its own column in the CSV.
    """
    frame = frame.reset_index(names=[n or "" for n in frame.index.names]) if index else frame
    file, rows = f"{_checked(name)}.csv", grid(frame, digits)
    link = f"{{download}}`CSV <{placeholder(file)}>`"
    myst = f":::{{table}} {_line(caption)} {link}\n:name: {name}\n\n{rows}\n:::"
    show(myst, {file: _csv(frame)}, {"text/markdown": without_myst(myst)})


def download(frame: pd.DataFrame, name: str, description: str) -> None:
    """Offer a table that is too large for the page as CSV. `description` is MyST."""
    file = f"{_checked(name)}.csv"
    link = f"{{download}}`results/{file} <{placeholder(file)}>`"
    myst = f":::{{div}} data-file\n{_line(description).rstrip('.')}: {link}\n:::"
    show(myst, {file: _csv(frame)}, {"text/markdown": without_myst(myst)})


def show(myst: str, files: dict[str, str], in_jupyter: dict[str, str]) -> None:
    """Emit a block, with what Jupyter should display in its place."""
    display({MIME_TYPE: {"myst": myst, "files": files}, **in_jupyter}, raw=True)


def _checked(name: str) -> str:
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]*", name):
        raise ValueError(f"a name may hold only small letters, digits, - and _, not {name!r}")
    return name


def _line(words: str) -> str:
    return " ".join(words.split())


def _csv(frame: pd.DataFrame) -> str:
    columns = []
    for heading, values in frame.items():
        if len(values) and all(map(_is_estimate, values)):
            headings = [heading, f"{heading} SE"]
            columns.append(pd.DataFrame(values.tolist(), values.index).set_axis(headings, axis=1))
        else:
            columns.append(values)
    return csv_text(pd.concat(columns, axis=1), float_format="%.8g")


def _is_estimate(value: Any) -> bool:
    return getattr(value, "_fields", None) == ("value", "error")


def _cell(value: Any, digits: int) -> str:
    if _is_estimate(value):
        return f"{num(value.value, digits)} ± {num(value.error, digits)}"
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if value is None or value is pd.NA:
        return MISSING
    if isinstance(value, numbers.Real):
        return num(float(value), 0 if isinstance(value, numbers.Integral) else digits)
    return text(value)


def grid(frame: pd.DataFrame, digits: int | Mapping[str, int]) -> str:
    """A Markdown table. A column is set to the right if all its cells begin as numbers do."""
    columns = []
    for heading, values in frame.items():
        places = digits if isinstance(digits, int) else digits.get(heading, 3)
        cells = [_cell(value, places) for value in values.astype(object)]
        numeric = all(re.fullmatch(r"(?:[\W\d]|to|e(?=.?\d))*", cell) for cell in cells)
        columns.append([text(heading), "--:" if numeric else ":--", *cells])
    return "\n".join(f"| {' | '.join(row)} |" for row in zip(*columns, strict=True))
