"""Addresses on the web, and those for e-mail."""

import re

from .letters import spelled
from .line import LETTER, Line

_ADDRESS = re.compile(
    r"(?:\w++://|[wW]{3}\.)\S+|[\w.+-]++@[\w-]++(?:\.[\w-]++)++|[\w-]{2,}+(?:\.([\w-]++))++(?::\d+)?(?:/\S*)?"
)


def address(line: Line) -> bool:
    found = line.opens_word and _ADDRESS.fullmatch(line.rest_of_word)
    if not found or (found[1] and found[1].lower() not in line.lists["domains"]):
        return False
    line.at += len(found[0])
    for piece in re.findall(rf"{LETTER}+|\d+|.", found[0]):
        if piece.isdecimal():
            line.say(line.numbers.digits(piece) if len(piece) > 2 else line.numbers.whole(piece))
        elif (
            re.fullmatch(r"(?i)[b-df-hj-np-tv-xz]{2,5}", piece)
            or piece.lower() in line.lists["spelled_domains"]
        ):
            line.say(spelled(piece))
        else:
            line.say(line.data["in_addresses"].get(piece) or line.data["symbols"].get(piece, piece))
    return True
