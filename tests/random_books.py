"""Random books whose words know who they are, so that a test can tell where each correction belongs."""

import random
from dataclasses import dataclass, field

COMMON = "de het een en van op met niet ook nog".split()  # noqa: SIM905
STOCK_LINES = ["“Nee,” zei ze.", "“Nee,” zei hij.", "Ja.", "Het bleef stil in de kamer."]


@dataclass(eq=False)
class Token:
    text: str
    before: str = ""
    after: str = ""
    correction: dict = field(default_factory=dict)

    @property
    def written(self):
        return self.before + self.text + self.after


class RandomBook:
    """Lines are lists of tokens. Equal lines stay two lines apart, since nobody could else tell which is which."""

    def __init__(self, seed, size=18):
        self.random, self.removed = random.Random(seed), []
        self.lines = [self.stock_line() if number % 3 == 1 else self.new_line() for number in range(size)]

    @property
    def tokens(self):
        return [token for line in self.lines for token in line]

    def new_word(self):
        return "".join(self.random.choice("bdfgklmnprstvz") + self.random.choice("aeiou") for _ in range(4))

    def new_line(self):
        line = []
        for _ in range(self.random.randint(1, 3)):
            size = self.random.randint(4, 9)
            words = [self.random.choice(COMMON) if place % 2 else self.new_word() for place in range(size)]
            line += map(Token, [words[0].capitalize(), *words[1:]])
            line[-1].after = "."
        return line

    def stock_line(self):
        words = self.random.choice(STOCK_LINES).split()
        return [
            Token(own.strip("“”,."), own[: own[0] == "“"], own[len(own.rstrip("”,.")) :]) for own in words
        ]

    def edit(self):
        """One edit that leaves no doubt about which word is which. Gives its name."""
        edits = [self.add_like_line, self.move_line, self.make_typo, self.remove_line, self.remove_word]
        edits += [self.put_back, self.put_back, self.split_line, self.add_word]
        while True:
            lines, removed, edit = (
                [list(line) for line in self.lines],
                list(self.removed),
                self.random.choice(edits),
            )
            if edit() and self._is_clear():
                return edit.__name__
            self.lines, self.removed = lines, removed

    def add_like_line(self):
        place = self.random.randrange(len(self.lines))
        if any(_text(line) == _text(self.lines[place]) for line in self.removed):
            return False  # That would be the removed line coming back.
        like = [Token(own.text, own.before, own.after) for own in self.lines[place]]
        self.lines.insert(self.random.randint(0, place), like)
        return True

    def move_line(self):
        line = self.lines.pop(self.random.randrange(len(self.lines)))
        self.lines.insert(self.random.randint(0, len(self.lines)), line)
        return self._is_unique(line)

    def make_typo(self):
        token = self.random.choice([token for token in self.tokens if len(token.text) == 8])
        place = self.random.randrange(1, 7)
        token.text = token.text[:place] + token.text[place + 1] + token.text[place] + token.text[place + 2 :]
        return True

    def remove_line(self):
        if len(self.lines) < 8:
            return False
        line = self.lines.pop(self.random.randrange(len(self.lines)))
        self.removed.append(line)
        return not any(_text(other) == _text(line) for other in self.removed[:-1])

    def remove_word(self):
        line = self.random.choice(self.lines)
        places = [
            place
            for place, own in enumerate(line)
            if own.text.islower() and len(own.text) == 8 and not own.after
        ]
        if not places or not self._is_unique(line):
            return False
        line.pop(self.random.choice(places))
        return True

    def put_back(self):
        if not self.removed:
            return False
        line = self.removed.pop(self.random.randrange(len(self.removed)))
        self.lines.insert(self.random.randint(0, len(self.lines)), line)
        return True

    def split_line(self):
        number = self.random.randrange(len(self.lines))
        line = self.lines[number]
        cuts = [place + 1 for place, own in enumerate(line[:-1]) if own.after == "."]
        if not cuts or not self._is_unique(line):
            return False
        self.lines[number : number + 1] = line[: cuts[0]], line[cuts[0] :]
        return True

    def add_word(self):
        line = self.random.choice([line for line in self.lines if len(line) > 3])
        line.insert(self.random.randrange(1, len(line)), Token(self.new_word()))
        return True

    def _is_unique(self, line):
        return sum(_text(other) == _text(line) for other in self.lines) == 1

    def _is_clear(self):
        texts = list(map(_text, self.lines))
        return all(text not in texts[place + 1 : place + 3] for place, text in enumerate(texts[:-1]))


def _text(line):
    return " ".join(token.written for token in line)
