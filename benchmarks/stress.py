"""How often the right syllable of a Dutch word is stressed, on held-out words: python -m benchmarks.stress"""

from eclipse_ssml.languages import get_language
from eclipse_ssml.phonetics.stress import stressed_vowel
from eclipse_ssml.training.stress import StressData, is_held_out


def main():
    language = get_language("nl")
    data = StressData(language)
    data.stresser.exceptions = {}  # They hold the answers.
    held_out = [word for word in data.stresses if is_held_out(word)]
    common = [word for word in held_out if word in language.vocabulary]
    for name, words in (("all", held_out), ("common", common)):
        own = [data.phonemise(word) for word in words]
        ours = [data.stresser.corrected(word) or data.phonemise(word) for word in words]
        shares = [
            sum(stressed_vowel(ipa) in data.stresses[word] for word, ipa in zip(words, said, strict=True))
            / len(words)
            for said in (own, ours)
        ]
        print(f"{name}: {len(words)} words; eSpeak NG {shares[0]:.1%}, ours {shares[1]:.1%}")


if __name__ == "__main__":
    main()
