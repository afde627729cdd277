"""The one way in which whatever speaks chooses its language, its front end and its voice."""

import logging
from collections.abc import Callable

from eclipse_ssml.frontend import Frontend
from eclipse_ssml.speech.catalogue import find_voice
from eclipse_ssml.speech.definitions import Definition

from .conversion import Choices, TellLanguage


def cast(
    choices: Choices,
    voice: str | None,
    tell_language: TellLanguage,
    default: str | None = None,
    find: Callable[[str | None, str | None], Definition] = find_voice,
) -> tuple[Frontend, Definition]:
    """The language is the chosen one, or else the text's own, and the voice follows the language.

    A text that could be in any language gets `default`, or else the language of the voice.
    """
    frontend = choices.frontend_for(tell_language, default or find(voice, choices.lang).language)
    definition = find(voice, frontend.lang)
    if (
        definition.region and frontend.lang == definition.language
    ):  # A Brazilian voice says Brazilian numbers.
        frontend = choices.frontend(definition.tag)
    if definition.language != frontend.language.code:
        logging.getLogger("eclipse_ssml").warning(
            "the voice %s does not speak %s", definition.name, frontend.language.settings["name"]
        )
    return frontend, definition
