"""The PDF, made from the built site by way of pandoc and Typst."""

from collections.abc import Mapping
from pathlib import Path

import matplotlib
import pypandoc
import typst

from rkw.errors import BuildError
from rkw.publish.printable import printable_book

_HERE = Path(__file__).parent
SUBTITLE = "Demography, viability, and whether catching fewer Chinook salmon would help"
DISCLAIMER = (
    "An independent rebuilding of five publications from their data. It is not the work of "
    "their authors or of any agency, and none of them has reviewed it. The website has the "
    "same text, with the tables as CSV, the solutions to the exercises, and an explorer."
)


def make_pdf(
    site: Path, parts: list[tuple[str | None, list[str]]], cover: Mapping[str, str]
) -> bytes:
    """Typeset the pages of a site. `cover` gives the `title`, `author`, `run` and `notice`."""
    options = ["--wrap=none", "--fail-if-warnings", f"--lua-filter={_HERE / 'pdf.lua'}"]
    try:
        html = printable_book(site, parts)
        body = pypandoc.convert_text(html, "typst", "html-auto_identifiers", extra_args=options)
        return typst.compile(
            ((_HERE / "pdf.typ").read_text("utf-8") + body).encode(),
            root=str(site),
            font_paths=[str(Path(matplotlib.get_data_path()) / "fonts" / "ttf")],
            ignore_system_fonts=True,
            sys_inputs={"subtitle": SUBTITLE, "disclaimer": DISCLAIMER, **cover},
        )
    except (RuntimeError, typst.TypstError) as error:
        raise BuildError(f"the PDF failed to build: {error}") from None
