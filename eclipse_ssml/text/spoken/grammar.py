"""One grammar for all that is not an ordinary word.

A rule reads one thing at the cursor: a date, an amount, a word or a sign. It may start and end inside a token,
and run on over several. So "mid-1970s" is a word, a hyphen and a decade, and "3-6pm" is a number, a link and a time.
The last rule of each list takes anything, so nothing is skipped.

A rule that applies moves the cursor, says its words and returns true. One that does not must have said nothing.
"""

from collections.abc import Callable

from . import amounts, codes, dates, letters, links, names, old_money, romans, signs, sums, times, web
from .line import Line

Rule = Callable[[Line], bool]

FROM_A_DIGIT: tuple[Rule, ...] = (
    letters.abbreviation,
    web.address,
    dates.date,
    dates.month_and_year,
    codes.network_address,
    codes.hexadecimal_address,
    old_money.coins,
    old_money.parted,
    codes.digit_by_digit,
    codes.postcode,
    times.time_of_day,
    signs.exponent,
    amounts.ordinal,
    dates.day,
    dates.decade,
    codes.label,
    amounts.amount,
    codes.sequence,
)
FROM_A_LETTER: tuple[Rule, ...] = (
    web.address,
    sums.variable,
    codes.hexadecimal_address,
    dates.month,
    dates.weekday,
    names.beside_a_name,
    names.region,
    amounts.amount,
    letters.abbreviation,
    codes.account,
    romans.numeral,
    romans.in_small_letters,
    letters.grade,
    letters.capitals,
    letters.unit_alone,
    letters.word,
    signs.sign,
)
FROM_A_SIGN: tuple[Rule, ...] = (
    codes.digit_by_digit,
    dates.decade,
    amounts.amount,
    letters.abbreviation,
    signs.power,
    letters.unit_alone,
    letters.word,
    signs.sign,
)


def read_word(line: Line, index: int) -> str:
    """What to say for a word. The words of a line are read in their order."""
    if line.sums:  # A sum may open in the punctuation before the word.
        line.at = max(line.at, line.starts[index] - len(line.words[index].before))
        sums.operators(line)
    line.at = max(line.at, line.starts[index])
    while line.at < line.ends[index]:
        line.begin(index)
        first = line.text[line.at]
        for rule in FROM_A_DIGIT if first.isdecimal() else FROM_A_LETTER if first.isalpha() else FROM_A_SIGN:
            if rule(line):
                break
            line.at = line.start
        links.link(line)
        sums.operators(line)
    return line.said[index]
