"""From marks to tones, pitch and timing. It knows no engine and no markup."""
