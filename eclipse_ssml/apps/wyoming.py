"""The Wyoming protocol, which Home Assistant speaks."""

import asyncio
import logging
import queue
import socket
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Event
from wyoming.info import Attribution, Describe, Info, TtsProgram, TtsVoice
from wyoming.server import AsyncEventHandler
from wyoming.tts import (
    Synthesize,
    SynthesizeChunk,
    SynthesizeStart,
    SynthesizeStop,
    SynthesizeStopped,
    SynthesizeVoice,
)

from eclipse_ssml import __version__
from eclipse_ssml.errors import EclipseError, describe
from eclipse_ssml.speech.audio import as_pcm
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.voice import Chunk

from .live import MAX_TEXT, Live, is_ssml

_SAMPLES_IN_AN_EVENT = 2_048


async def serve_wyoming(live: Live, listener: socket.socket) -> asyncio.Server:
    async def connected(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(ConnectionError, ValueError, LookupError, TypeError, asyncio.IncompleteReadError):
            await _Client(live, reader, writer).run()

    return await asyncio.start_server(connected, sock=listener)


class _Client(AsyncEventHandler):
    """It has a thread of its own, which waits there while text is still to come."""

    def __init__(self, live: Live, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        super().__init__(reader, writer)
        self._live, self._thread = live, ThreadPoolExecutor(1)
        self._pieces: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._stream: asyncio.Task[None] | None = None

    async def handle_event(self, event: Event) -> bool:
        if Describe.is_type(event.type):
            await self.write_event((await asyncio.to_thread(self._info)).event())
        elif SynthesizeStart.is_type(event.type) and not self._stream:
            self._pieces, voice = queue.SimpleQueue(), SynthesizeStart.from_event(event).voice
            pieces = iter(self._pieces.get, None)
            self._stream = asyncio.create_task(
                self._say(voice, lambda definition: self._arriving(pieces, definition))
            )
        elif SynthesizeChunk.is_type(event.type) and self._stream and not self._stream.done():
            self._pieces.put(SynthesizeChunk.from_event(event).text)
        elif SynthesizeStop.is_type(event.type) and self._stream:
            self._pieces.put(None)
            await self._stream
            self._stream = None
            await self.write_event(SynthesizeStopped().event())
        elif Synthesize.is_type(event.type) and not self._stream:  # A stream repeats its text in one.
            request = Synthesize.from_event(event)
            await self._say(request.voice, lambda definition: self._whole(request.text, definition))
        return True

    async def disconnect(self) -> None:
        if self._stream:
            self._stream.cancel()
        self._pieces.put(None)
        self._thread.shutdown(wait=False)

    async def _say(
        self, asked: SynthesizeVoice | None, speak: Callable[[Definition], Iterator[Chunk]]
    ) -> None:
        def in_thread(work: Callable, *arguments: object) -> asyncio.Future:
            return asyncio.get_running_loop().run_in_executor(self._thread, work, *arguments)

        try:
            asked = asked or SynthesizeVoice()
            definition = self._live.definition(asked.name, asked.language)
            rate = (await in_thread(self._live.voice, definition)).sample_rate
            await self.write_event(AudioStart(rate, 2, 1).event())
            chunks = speak(definition)
            while chunk := await in_thread(next, chunks, None):
                for start in range(0, len(chunk.samples), _SAMPLES_IN_AN_EVENT):
                    sound = as_pcm(chunk.samples[start : start + _SAMPLES_IN_AN_EVENT])
                    await self.write_event(AudioChunk(rate, 2, 1, sound).event())
            await self.write_event(AudioStop().event())
        except EclipseError as error:
            logging.getLogger("eclipse_ssml").warning("Wyoming: %s", describe(error))
            await self.write_event(Error(describe(error), type(error).__name__).event())

    def _whole(self, text: str, definition: Definition) -> Iterator[Chunk]:
        if len(text) > MAX_TEXT:
            raise EclipseError(f"the text is longer than the limit of {MAX_TEXT} characters")
        yield from self._live.speak(text, self._live.frontend(definition.language), definition)

    def _arriving(self, pieces: Iterator[str], definition: Definition) -> Iterator[Chunk]:
        opening = ""
        while len(opening.lstrip()) < len("<speak") and (piece := next(pieces, None)) is not None:
            opening += piece
            if opening.strip() and not opening.lstrip().startswith("<"):
                break
        if is_ssml(opening):  # It can be read only when it is whole.
            yield from self._whole(opening + "".join(pieces), definition)
            return
        frontend = self._live.frontend(definition.language)
        sentences = frontend.sentences(piece for part in ([opening], pieces) for piece in part)
        yield from self._live.voice(definition).speak(sentences, language=frontend.language)

    def _info(self) -> Info:
        about: dict[str, Any] = {
            "attribution": Attribution("eclipse-ssml", ""),
            "installed": True,
            "version": __version__,
        }
        voices = [
            TtsVoice(name=own.name, description=own.name, languages=[own.language], **about)
            for own in self._live.definitions()
        ]
        description = "Speech with a good reader's accents and pauses"
        program = TtsProgram(
            name="eclipse-ssml",
            description=description,
            voices=voices,
            supports_synthesize_streaming=True,
            **about,
        )
        return Info(tts=[program])
