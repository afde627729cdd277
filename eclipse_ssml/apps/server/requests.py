"""The bodies that the routes take."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from eclipse_ssml.apps.conversion import FORMATS
from eclipse_ssml.languages import CODES, DEFAULT_CODE, get_language
from eclipse_ssml.models import NAMES
from eclipse_ssml.writing.ssml.dialects import DIALECTS

_SAMPLE = get_language(DEFAULT_CODE).settings["sample"]


class Body(BaseModel):
    """Unknown fields are kept, so that a warning can name them."""

    model_config = ConfigDict(extra="allow")
    lang: str | None = Field(
        None, description=f"{', '.join(CODES)}, with or without a region; default: the text's own"
    )
    lexicon: str | list[str] | None = Field(
        None, description='the lines of a lexicon, such as ["SQL say sequel"]'
    )
    verbatim: bool = Field(False, description="read <think> blocks, emoji, code and formulas in full")


class TextRequest(Body):
    model_config = ConfigDict(json_schema_extra={"examples": [{"text": _SAMPLE, "format": "marked"}]})
    text: str
    model: str | None = Field(None, description=", ".join(NAMES))
    voice: str | None = Field(
        None, description="a name from GET /v1/options; for the azure dialect, Azure's name"
    )
    source: Literal["text", "marked", "json", "ssml", "markdown", "html"] | None = Field(
        None, alias="from", description="default: ssml if it starts with <speak, or else text"
    )
    rate: float | str = Field("medium", description="slow, medium, fast or a factor")
    format: str = Field("ssml", description=", ".join(FORMATS))
    dialect: str = Field("w3c", description=", ".join(DIALECTS))
    explain: bool = False
    phonemes: bool = Field(False, description="in JSON, each word's sounds in IPA")


class SpeechRequest(TextRequest):
    model_config = ConfigDict(json_schema_extra={"examples": [{"text": _SAMPLE}]})
    tune: Literal["natural", "hats"] | None = Field(None, description="default: the voice's own")
    plain: bool = Field(False, description="the engine's own prosody")
    timings: bool = Field(
        False, description="answer in JSON: `audio` in base 64, and `words` with their times"
    )


class OpenAiRequest(Body):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"model": "tts-1", "voice": "alloy", "input": _SAMPLE}]}
    )
    input: str = Field(description="text, or SSML")
    model: str | None = Field(None, description="one of ours; any other name gives the server's default")
    voice: str | dict[str, str] | None = Field(
        None, description="one of ours; OpenAI's names give the default"
    )
    speed: float = Field(1.0, ge=0.25, le=4)
    response_format: Literal["mp3", "opus", "aac", "flac", "wav", "pcm"] = "mp3"
    stream_format: Literal["audio", "sse"] = "audio"
