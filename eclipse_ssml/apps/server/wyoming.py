"""The Wyoming protocol, which Home Assistant speaks."""

import asyncio
import json
import logging
import queue
import socket
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any

from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Event, async_read_event, async_write_event
from wyoming.info import Attribution, Describe, Info, TtsProgram, TtsVoice
from wyoming.tts import (
    Synthesize,
    SynthesizeChunk,
    SynthesizeStart,
    SynthesizeStop,
    SynthesizeStopped,
    SynthesizeVoice,
)

from eclipse_ssml import __version__
from eclipse_ssml.apps.allowance import TooLong, check_length
from eclipse_ssml.apps.live import MAX_TEXT, Live, Speech
from eclipse_ssml.errors import EclipseError, describe
from eclipse_ssml.speech.audio import as_pcm

from .guard import without_lone_surrogates

MAX_EVENT = 1_000_000
"""An event's header line, its data and its payload may each have this many bytes."""
_SAMPLES_IN_AN_EVENT = 2_048
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, RecursionError, asyncio.IncompleteReadError)


async def serve_wyoming(live: Live, listener: socket.socket) -> asyncio.Server:
    async def connected(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(ConnectionError, *_MALFORMED):
            await _Client(live, reader, writer).run()

    return await asyncio.start_server(connected, sock=listener, limit=MAX_EVENT)


class _BoundedReader:
    """The wyoming package reads as many bytes as an event's header claims."""

    def __init__(self, reader: asyncio.StreamReader) -> None:
        self._reader = reader

    async def readline(self) -> bytes:
        try:
            return await self._reader.readline()
        except ValueError:
            raise self._too_large() from None

    async def readexactly(self, size: int) -> bytes:
        if size > MAX_EVENT:
            raise self._too_large()
        return await self._reader.readexactly(size)

    def _too_large(self) -> TooLong:
        return TooLong(f"the event is larger than the limit of {MAX_EVENT} bytes")


class _Client:
    """Each client has a thread of its own, which waits while text is still to come."""

    def __init__(self, live: Live, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader: Any = _BoundedReader(reader)
        self._live, self._writer, self._thread = live, writer, ThreadPoolExecutor(1)
        self._pieces: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._streamed = 0
        self._stream: asyncio.Task[None] | None = None

    async def run(self) -> None:
        """Until the client leaves, or sends more than we take."""
        try:
            while event := await async_read_event(self._reader):
                await self._handle(Event(event.type, json.loads(without_lone_surrogates(event.data))))
        except TooLong as error:
            await self._refuse(error)
        finally:
            if self._stream:
                self._stream.cancel()
            self._pieces.put(None)
            self._thread.shutdown(wait=False)
            self._writer.close()

    async def _handle(self, event: Event) -> None:
        if Describe.is_type(event.type):
            await self._write((await asyncio.to_thread(self._info)).event())
        elif SynthesizeStart.is_type(event.type) and not self._stream:
            self._pieces, self._streamed = queue.SimpleQueue(), 0
            speak = partial(self._live.speak_arriving, iter(self._pieces.get, None))
            self._stream = asyncio.create_task(self._say(speak, SynthesizeStart.from_event(event).voice))
        elif SynthesizeChunk.is_type(event.type) and self._stream and not self._stream.done():
            if text := SynthesizeChunk.from_event(event).text:
                self._streamed += len(text)
                check_length(self._streamed, MAX_TEXT)
                self._pieces.put(text)
        elif SynthesizeStop.is_type(event.type) and self._stream:
            self._pieces.put(None)
            await self._stream
            self._stream = None
            await self._write(SynthesizeStopped().event())
        elif Synthesize.is_type(event.type) and not self._stream:  # A stream repeats its text in one.
            request = Synthesize.from_event(event)
            await self._say(partial(self._live.speak, request.text), request.voice)

    async def _say(self, speak: Callable[..., Speech], asked: SynthesizeVoice | None) -> None:
        def in_thread(work: Callable, *arguments: object) -> asyncio.Future:
            return asyncio.get_running_loop().run_in_executor(self._thread, work, *arguments)

        try:
            asked = asked or SynthesizeVoice()
            rate, chunks = await in_thread(speak, self._live.choices(asked.language), asked.name)
            await self._write(AudioStart(rate, 2, 1).event())
            while chunk := await in_thread(next, chunks, None):
                for start in range(0, len(chunk.samples), _SAMPLES_IN_AN_EVENT):
                    sound = as_pcm(chunk.samples[start : start + _SAMPLES_IN_AN_EVENT])
                    await self._write(AudioChunk(rate, 2, 1, sound).event())
            await self._write(AudioStop().event())
        except EclipseError as error:
            await self._refuse(error)

    async def _refuse(self, error: EclipseError) -> None:
        cause = describe(error).replace("--lang", "the voice's `language`")
        logging.getLogger("eclipse_ssml").warning("Wyoming: %s", cause)
        await self._write(Error(cause, type(error).__name__).event())

    async def _write(self, event: Event) -> None:
        await async_write_event(event, self._writer)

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
