"""Speech sounds: IPA, phones, syllables and stress."""
