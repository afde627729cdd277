# The server, with eSpeak NG and Kokoro. This file has not been built: the project's machines have no Docker engine.
#   docker build -t eclipse-ssml .
#   docker run -p 8000:8000 -p 10200:10200 -v eclipse-ssml:/home/speech eclipse-ssml --voice kokoro-en

# On ARM, Parselmouth has no wheel, so the install needs the full image's compiler.
FROM python:3.11-bookworm AS build
COPY setup.cfg pyproject.toml README.md LICENSE NOTICE /source/
COPY eclipse_ssml /source/eclipse_ssml
COPY festival_scm /source/festival_scm
COPY voices /source/voices
RUN python -m venv /venv && /venv/bin/pip install --no-cache-dir "/source[studio,documents]"

FROM python:3.11-slim-bookworm
RUN apt-get update && apt-get install --yes --no-install-recommends espeak-ng && rm -r /var/lib/apt/lists/* \
    && useradd --create-home speech
COPY --from=build /venv /venv
ENV PATH=/venv/bin:$PATH
USER speech
EXPOSE 8000 10200
HEALTHCHECK --start-period=5m CMD python -c "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health')"
ENTRYPOINT ["eclipse-ssml", "serve", "--host", "0.0.0.0", "--wyoming-port", "10200"]
