"""A region's way of speaking, from its language's `sounds.toml`. `en/sounds.toml` explains the settings."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache

from eclipse_ssml.languages import Language, get_language, language_tag

from .ipa import with_stress

Rewrites = Sequence[Sequence[str]]


@dataclass(frozen=True, eq=False)
class Region:
    tag: str
    espeak: str
    also: Sequence[str] = ()
    from_espeak: Rewrites = ()
    to_espeak: Rewrites = ()
    alike: Rewrites = ()
    weak: dict[str, str] = field(default_factory=dict)
    letters: dict[str, str] = field(default_factory=dict)
    interjections: dict[str, str] = field(default_factory=dict)

    @property
    def language(self) -> Language:
        return get_language(self.tag)

    def sound_alike(self, one: str, other: str) -> bool:
        """Whether two transcriptions in the dictionary's notation differ in nothing that a listener would mind."""
        return len({rewritten(with_stress(ipa), self.alike) for ipa in {one, other}}) == 1


def region_of(tag: str) -> Region:
    """A tag without a region, or with one that we lack, gets the language's `locale`."""
    tag, regions = language_tag(tag), _regions(get_language(tag))
    return next((region for region in regions if tag in (region.tag, *region.also)), regions[0])


def region_of_espeak(voice: str, code: str) -> Region:
    """The region whose sounds this voice of eSpeak NG has."""
    regions, name = _regions(get_language(code)), voice.lower().partition("+")[0].rpartition("/")[2]
    named = (
        region
        for region in regions
        for own in (region.espeak, *map(str.lower, (region.tag, *region.also)))
        if name == own or name.startswith(f"{region.tag.lower()}-")
    )
    return next(named, regions[0])


def rewritten(text: str, rewrites: Iterable[Sequence[str]]) -> str:
    for pattern, replacement in rewrites:
        text = re.sub(pattern, replacement, text)
    return text


@cache
def _regions(language: Language) -> list[Region]:
    """The default one comes first. A region's own rewrites come before those that all share."""
    shared = dict(language.data("sounds"))
    tables = {language.settings["locale"]: {}} | shared.pop("regions", {})
    regions = []
    for tag, own in tables.items():
        settings = {"espeak": language.code} | shared | own
        for name in shared.keys() & own.keys():
            if not isinstance(own[name], str):
                is_table = isinstance(own[name], dict)
                settings[name] = shared[name] | own[name] if is_table else own[name] + shared[name]
        regions.append(Region(tag, **settings))
    return regions
