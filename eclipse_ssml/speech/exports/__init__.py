"""The output formats that need an engine's phones."""

from eclipse_ssml.writing import OutputFormat

EXPORTS = {
    "festival": OutputFormat("speech.exports.festival:write_festival", ".scm"),
    "pho": OutputFormat("speech.exports.mbrola:write_pho", ".pho"),
}
