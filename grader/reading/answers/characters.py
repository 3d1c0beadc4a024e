"""Brings the many ways of typing a sign to one: full width, superscripts, look-alikes and pasted LaTeX."""

import re
import unicodedata

from grader.common.formulas.notation import GREEK

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
# These must go first: NFKC would make º an o, ″ two primes and ① a 1.
_BEFORE_NFKC = str.maketrans(
    {"º": "°", "˚": "°", "゜": "°", "″": '"', "”": '"', "“": '"', "′": "'", "’": "'", "´": "'", "…": "", "‥": ""}
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\x00", "")
    | dict.fromkeys(map(chr, range(0x2460, 0x24FF)), "?")
)
_AFTER_NFKC = str.maketrans(
    dict.fromkeys("−‐‑‒–—―", "-")
    | dict.fromkeys("·⋅・•∙×✕✖⨯∗", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("[{〔【「", "(")
    | dict.fromkeys("]}〕】」", ")")
    | {"〜": "~", "。": "."}
)
_LATEX_SIGNS = GREEK | {
    "times": "×", "cdot": "*", "approx": "≈", "simeq": "≈", "fallingdotseq": "≒", "pm": "±", "pi": "π",
    "circ": "°", "degree": "°", "varphi": "φ", "left": "", "right": "", "geq": "≥", "ge": "≥", "quad": " ",
    "sin": " sin", "cos": " cos", "tan": " tan", "ln": " ln", "exp": " exp",
}  # fmt: skip
_LATEX_SPACE = re.compile(r"\\[,;:! ]|~")
_LATEX_DELIMITER = re.compile(r"\\[()\[\]]|\$")
_LATEX_COMMAND = re.compile(r"\\([A-Za-z]+)")
_RAISED_DEGREE = re.compile(r"\^\{?°\}?")
_LATEX_FONT = re.compile(r"\\(?:mathrm|text|textrm|mathit|rm|operatorname) ?\{([^{}]*)\}|\{\\rm ([^{}]*)\}")
_LATEX_INDEX = re.compile(r"_\{([^{}]*)\}")
_LATEX_POWER = re.compile(r"\^\{([^{}]*)\}")
_LATEX_FRACTION = re.compile(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}")
_LATEX_ROOT = re.compile(r"\\sqrt\[(\d)\]\{([^{}]*)\}")
_LATEX_SQUARE_ROOT = re.compile(r"\\sqrt\{([^{}]*)\}")
_RAISED_RUN = re.compile(r"\^?([⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+)")
_SPACE_BEFORE_FRACTION = re.compile("(?<=[0-9]) (?=[¼-¾⅐-⅞])")
_FRACTION_SIGN = re.compile("(?<=[0-9])[¼-¾⅐-⅞]|([¼-¾⅐-⅞])")
_LOWERED_AFTER_DIGIT = re.compile("(?<=[0-9])(?=[₀-₉])")
_DOT_BETWEEN_DIGITS = re.compile(r"(?<=\d)[·・･](?=\d)(?!10 ?\^)")
_LONG_VOWEL_AS_MINUS = re.compile(r"(?<![ァ-ヶ])ー")
_UNBRACKETED_ROOT = re.compile(r"\^ ?1/([2-9])(?![0-9.])")
_LINE_THAT_STARTS_ANEW = re.compile(r"\s*[\r\n]+\s*(?![=≈≒(\s])")


def _without_latex(text: str) -> str:
    text = _LATEX_SPACE.sub(" ", text).replace("{,}", ",").replace(r"\%", "%")
    text = _LATEX_DELIMITER.sub("", text)
    text = _LATEX_COMMAND.sub(lambda command: _LATEX_SIGNS.get(command[1], command[0]), text)
    text = _RAISED_DEGREE.sub("°", text).replace("μ ", "μ")
    for _ in range(10):  # innermost braces first
        text = _LATEX_FONT.sub(r"\1\2", text)
        text = _LATEX_INDEX.sub(r"_\1", text)
        text = _LATEX_POWER.sub(r"^(\1)", text)
        text = _LATEX_FRACTION.sub(r"((\1)/(\2))", text)
        text = _LATEX_ROOT.sub(r"((\2)^(1/\1))", text)
        text = _LATEX_SQUARE_ROOT.sub(r" sqrt(\1)", text)
    return text


def plain(text: str) -> str:
    if "\\" in text or "$" in text:
        text = _without_latex(text)
    if not text.isascii():
        text = text.replace("³√", "∛").replace("⁴√", "∜")
        text = _RAISED_RUN.sub(lambda raised: f"^({raised[1].translate(_RAISED)})", text)
        text = _FRACTION_SIGN.sub(
            lambda part: f"({part[0]})" if part[1] else f" {part[0]}", _SPACE_BEFORE_FRACTION.sub("", text)
        )
        text = _LOWERED_AFTER_DIGIT.sub("?", text)
        text = _DOT_BETWEEN_DIGITS.sub("?", text)  # 72·9 is a decimal to some, a product to others
        text = unicodedata.normalize("NFKC", text.translate(_BEFORE_NFKC)).translate(_AFTER_NFKC)
        text = _LONG_VOWEL_AS_MINUS.sub("-", text)
    else:
        text = text.translate(_AFTER_NFKC)
    text = _UNBRACKETED_ROOT.sub(r"^(1/\1)", text)  # nobody writes a first power
    return " ".join(_LINE_THAT_STARTS_ANEW.sub("; ", text.strip()).replace("**", "^").split())
