"""Prints the text of a report on one line. Fails unless the page is well formed and inert."""

import sys
from html.parser import HTMLParser
from pathlib import Path
from typing import Optional

TAGS = set(
    "html head meta title style body main footer h1 h2 p div span b i ul li code pre figure table tr th td "
    "svg g rect text line circle polygon polyline".split()
)


class Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open: list[str] = []
        self.words: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, Optional[str]]]) -> None:
        if tag not in TAGS:
            sys.exit(f"unexpected tag <{tag}>")
        for name, value in attrs:
            if name.startswith("on") or name in ("src", "href") or "nan" in (value or ""):
                sys.exit(f"unexpected attribute {name}={value}")
        if tag != "meta":
            self.open.append(tag)

    def handle_endtag(self, tag: str) -> None:
        if not self.open or self.open.pop() != tag:
            sys.exit(f"</{tag}> closes nothing")

    def handle_data(self, data: str) -> None:
        if "style" not in self.open:
            self.words += data.split()


def main() -> None:
    page = Page()
    page.feed(Path(sys.argv[1]).read_text(encoding="utf-8"))
    if page.open:
        sys.exit(f"<{page.open[-1]}> is never closed")
    print(" ".join(page.words))


if __name__ == "__main__":
    main()
