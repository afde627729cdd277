"""XML from users, parsed without entities, files or the network."""

from typing import Any

from lxml import etree

from eclipse_ssml.errors import EclipseError


def parse_xml(data: bytes, encoding: str | None = None) -> Any:
    """The root element. libxml2 refuses nesting deeper than 256."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, encoding=encoding)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg:
            raise EclipseError("the markup is nested deeper than the limit of 256") from None
        raise EclipseError(f"line {error.lineno}: not well-formed XML: {error.msg}") from None
    declarations = root.getroottree().docinfo.internalDTD
    uses_entity = next(root.iter(etree.Entity), None) is not None
    if uses_entity or (declarations is not None and declarations.entities()):
        raise EclipseError("entities are not expanded; write their text in the document itself")
    return root
