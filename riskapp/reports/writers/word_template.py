"""Opens a company's Word template, emptied for a report."""

import copy
import io
import zipfile
import zlib
from pathlib import Path

import docx
from docx.document import Document as WordDocument
from docx.opc.constants import CONTENT_TYPE
from docx.oxml.ns import qn
from lxml import etree

from riskapp.formats.files import read_bytes
from riskapp.model.errors import InputError

_MAX_BYTES = 50 * 2**20
_TEMPLATE_TYPE = CONTENT_TYPE.WML_DOCUMENT_MAIN.replace("document.main", "template.main")
_DAMAGE = (zipfile.BadZipFile, zlib.error, etree.XMLSyntaxError, KeyError, ValueError, RuntimeError)


def open_template(path: Path) -> WordDocument:
    """Keep the styles, the page, the headers and the footers of a .dotx or .docx, but no text."""
    try:
        word = docx.Document(_as_document(path))
    except _DAMAGE:
        raise InputError(
            "This cannot be read as a Word template.",
            "In Word, save it as .dotx or .docx, with no macros and no password.",
            file=path,
        ) from None
    body = word.element.body
    last = body.get_or_add_sectPr()
    # The last section may inherit its headers and footers from those that are about to go.
    for section in reversed(word.sections):
        for reference in section._sectPr.xpath("w:headerReference | w:footerReference"):
            kind = reference.get(qn("w:type"))
            if not any(own.get(qn("w:type")) == kind for own in last.findall(reference.tag)):
                last.insert(0, copy.deepcopy(reference))
    body.clear_content()
    return word


def _as_document(path: Path) -> io.BytesIO:
    """python-docx refuses a template, which differs from a document only in its stated type."""
    document = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(read_bytes(path, _MAX_BYTES))) as source,
        zipfile.ZipFile(document, "w") as target,
    ):
        if sum(part.file_size for part in source.infolist()) > _MAX_BYTES:
            problem = f"Unpacked, the template is larger than {_MAX_BYTES // 2**20} MB."
            raise InputError(problem, "Remove its text and large pictures.", file=path)
        for name in source.namelist():
            content = source.read(name)
            if name == "[Content_Types].xml":
                wanted = CONTENT_TYPE.WML_DOCUMENT_MAIN
                content = content.replace(_TEMPLATE_TYPE.encode(), wanted.encode())
            target.writestr(name, content)
    return document
