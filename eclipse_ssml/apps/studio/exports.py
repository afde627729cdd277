"""What the page downloads. It sends the chapter as our JSON, as it is on the screen."""

import io
import zipfile

from eclipse_ssml.apps.allowance import check_length
from eclipse_ssml.apps.conversion import Inputs
from eclipse_ssml.apps.live import Speech
from eclipse_ssml.apps.server.requests import SpeechRequest
from eclipse_ssml.apps.server.service import Service, choose
from eclipse_ssml.document import Document
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.factors import speech_rate
from eclipse_ssml.languages import get_language
from eclipse_ssml.reading.source import Source
from eclipse_ssml.writing import Header, Output
from eclipse_ssml.writing.ssml.split import split_ssml
from eclipse_ssml.writing.ssml.writer import SsmlWriter

_MAX_SOUND = 120_000


def document_in(service: Service, body: SpeechRequest) -> Document:
    inputs = Inputs([Source.of_text(body.text, "json")])
    frontend = service.choices(body).frontend_for(inputs.language, service.live.lang)
    document = Document(frontend.lang, list(inputs.paragraphs(frontend)))
    if not document.words:
        raise EclipseError("There is no text to export.")
    return document


def spoken(service: Service, body: SpeechRequest) -> Speech:
    document = document_in(service, body)
    check_length(sum(len(word.text) for word in document.words), _MAX_SOUND)
    voice = service.live.definition(body.voice, document.language)
    return service.live.say(
        document.paragraphs, voice, speech_rate(body.rate), tune=body.tune, plain=body.plain
    )


def written(service: Service, body: SpeechRequest) -> tuple[bytes, str]:
    """The content and its type. SSML past its service's limit comes as a ZIP of parts."""
    choose("format", body.format, ("ssml", "marked", "json", "spoken"))
    document, output = document_in(service, body), Output(body.format, body.dialect, speech_rate(body.rate))
    text = output.text(document).encode()
    if body.format != "ssml":
        return text, "text/plain"
    writer = SsmlWriter.of(Header(get_language(document.language), document.language), output)
    if (
        len(text) <= writer.dialect.max_bytes
        and sum(len(word.written) + 1 for word in document.words) <= writer.dialect.max_text
    ):
        return text, "text/plain"
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for number, part in enumerate(split_ssml(document.paragraphs, writer), 1):
            archive.writestr(f"part-{number:06}.ssml", part)
    return file.getvalue(), "application/zip"
