"""The report as one HTML file, with its pictures inside it and no script."""

import base64

from jinja2 import Environment, PackageLoader, StrictUndefined

from sailgauge.report.document.blocks import PALETTE, Document, Picture


def _data_url(picture: Picture) -> str:
    kind = "jpeg" if picture.is_photo else "png"
    return f"data:image/{kind};base64,{base64.b64encode(picture.content).decode()}"


def page_text(document: Document) -> str:
    """The page, with all the document's text escaped."""
    environment = Environment(
        loader=PackageLoader(__package__, "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"data_url": _data_url, "kind": lambda block: type(block).__name__}
    return environment.get_template("report.html").render(document=document, palette=PALETTE)
