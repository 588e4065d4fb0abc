"""Markdown tables, and their places in a page."""

import re
from collections.abc import Iterable, Mapping, Sequence


def figure(value: float) -> str:
    """Two significant digits, without an exponent."""
    rounded = f"{value:.1e}"
    return f"{float(rounded):,.{max(1 - int(rounded.split('e')[1]), 0)}f}"


def table(header: Sequence[str], rows: Iterable[Sequence[str]], numeric: bool = True) -> str:
    """If `numeric`, the columns after the first are aligned to the right."""
    rule = ["---", *["---:" if numeric else "---"] * (len(header) - 1)]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


def with_tables(page: str, tables: Mapping[str, str]) -> str:
    """The page with each table in place of the one under its `<!-- make validate: NAME -->`."""
    for name, text in tables.items():
        place = re.search(rf"<!-- make validate: {re.escape(name)} -->\n\n((?:\|.*\n)+)", page)
        if place is None:
            raise ValueError(f"the page has no table under <!-- make validate: {name} -->")
        page = f"{page[: place.start(1)]}{text}\n{page[place.end(1) :]}"
    return page
