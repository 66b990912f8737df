"""Reduce the theme's HTML to what pandoc can turn into Typst.

Sphinx's own numbers and links carry over, so the PDF and the site always agree.
"""

import posixpath
from pathlib import Path

from bs4 import BeautifulSoup, Tag

from rkw.publish.columns import fit_columns

_HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"]
_WEB_ONLY = (
    "script, style, details.hide, .headerlink, .web-only, .toctree-wrapper, hr.footnotes, "
    "colgroup, div.solution, dl.py, caption a.download, .citation .label"
)


def _new(name: str, kind: str, **data: object) -> Tag:
    attributes = {"class": kind} | {f"data-{key}": str(value) for key, value in data.items()}
    return Tag(name=name, attrs=attributes)


def _label(page: str, fragment: str) -> str:
    """Identifiers repeat across pages, so the page is part of the label."""
    return f"{page.replace('/', '-')}--{fragment or 'top'}"


def _footnotes(article: Tag) -> None:
    for reference in article.select("a.footnote-reference"):
        note = _new("span", "footnote")
        for paragraph in article.select(f"[id='{reference['href'][1:]}'] p"):
            note.extend(list(paragraph.contents))
        reference.replace_with(note)
    for notes in article.select(".footnote-list"):
        notes.extract()


def _formulas(article: Tag) -> None:
    for formula in article.select(".math"):
        number = formula.select_one(".eqno")
        formula["data-number"] = number.extract().get_text() if number else ""
        tex = formula.get_text().strip()
        tex = tex[2:-2].strip() if tex[:2] in (r"\(", r"\[") else tex
        if tex.startswith(r"\begin{split}"):  # Sphinx wraps every formula of several lines in it
            inner = tex.removeprefix(r"\begin{split}").removesuffix(r"\end{split}")
            tex = inner if r"\begin{" in inner else tex
        formula["class"] = "equation" if formula.name == "div" else "formula"
        formula["data-tex"] = tex
        formula.string = "formula"


def _anchors(article: Tag, page: str) -> None:
    for element in article.select("[id]"):
        anchor = _new("div", "anchor", key=_label(page, str(element.attrs.pop("id"))))
        section = element.parent if element.name == "span" else element
        if section and section.name == "section" and (heading := section.find(_HEADINGS)):
            heading.insert_after(anchor)
        elif element.name not in ("span", "a", "section", "dt"):
            element.insert_before(anchor)
    if article.h1:
        article.h1.insert_after(_new("div", "anchor", key=_label(page, "")))


def _links(article: Tag, page: str) -> None:
    folder = posixpath.dirname(page)
    for link in article.select("a[href]"):
        file, _, fragment = str(link["href"]).partition("#")
        if "://" in file:
            continue
        target = posixpath.normpath(posixpath.join(folder, file)) if file else page
        link.attrs = {"href": "#" + _label(target.removesuffix(".html"), fragment)}
    for image in article.select("img"):
        source = posixpath.normpath(posixpath.join(folder, str(image["src"])))
        image.replace_with(
            _new("div", "picture", file=f"/{source}", description=image.get("alt", ""))
        )
    for link in article.select("a:has(.picture)"):
        link.unwrap()


def _tables(article: Tag) -> None:
    for table in article.select("table"):
        rows = [[c.get_text() for c in row.select("th, td")] for row in table.select("tr")]
        size, shares = fit_columns(rows)
        if shares:
            group = Tag(name="colgroup")
            group.extend([Tag(name="col", attrs={"style": f"width: {s:.1%}"}) for s in shares])
            table.insert(table.index(table.caption) + 1 if table.caption else 0, group)
        table.wrap(_new("div", "sized", points=f"{size:.1f}", count=len(rows)))
    for cell in article.select("th, td"):
        side = "right" if "text-right" in cell.get_attribute_list("class") else "left"
        cell.attrs = {"style": f"text-align: {side}"}


def _text(article: Tag) -> None:
    for code in article.select("div.highlight > pre"):
        kind = "python" if code.find_parent(class_="cell_input") else "text"
        code.attrs, code.string = {"class": kind}, code.get_text().rstrip()
    for title in article.select(".admonition-title"):
        title.name, title["class"] = "div", "title"
    for number in article.select(".caption-number"):
        number.name = "strong"
    for wrapper in article.select("td > p, th > p, section"):
        wrapper.unwrap()


def printable_page(site: Path, page: str) -> Tag:
    """The article of one built page, such as ``manual/data``."""
    html = (site / f"{page}.html").read_text("utf-8")
    html = html[html.index('<article class="bd-article"') : html.rindex("</article>")]
    article = BeautifulSoup(html, "html.parser")
    for element in article.select(_WEB_ONLY):
        element.extract()
    _footnotes(article)
    _formulas(article)
    _anchors(article, page)
    _links(article, page)
    _tables(article)
    _text(article)
    return article


def printable_book(site: Path, parts: list[tuple[str | None, list[str]]]) -> str:
    """All pages as one HTML text. A link to something that is not printed becomes plain text."""
    pieces = []
    for title, pages in parts:
        pieces += [_new("div", "part", heading=title)] if title else []
        pieces += [printable_page(site, page) for page in pages]
    labels: set[str] = set()
    for anchor in (anchor for piece in pieces for anchor in piece.select(".anchor")):
        if (label := f"#{anchor['data-key']}") in labels:
            anchor.extract()
        labels.add(label)
    for link in (link for piece in pieces for link in piece.select("a[href^='#']")):
        if link["href"] not in labels:
            link.unwrap()
    return "".join(map(str, pieces))
