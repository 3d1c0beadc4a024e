"""Brings the many ways of typing a sign to one: full width, superscripts, look-alikes and pasted LaTeX."""

import re
import unicodedata

from grader.formulas.notation import GREEK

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


def _without_latex(text: str) -> str:
    text = re.sub(r"\\[,;:! ]|~", " ", text).replace("{,}", ",").replace(r"\%", "%")
    text = re.sub(r"\\[()\[\]]|\$", "", text)
    text = re.sub(r"\\([A-Za-z]+)", lambda command: _LATEX_SIGNS.get(command[1], command[0]), text)
    text = re.sub(r"\^\{?°\}?", "°", text).replace("μ ", "μ")
    for _ in range(10):  # innermost braces first
        text = re.sub(r"\\(?:mathrm|text|textrm|mathit|rm|operatorname) ?\{([^{}]*)\}|\{\\rm ([^{}]*)\}", r"\1\2", text)
        text = re.sub(r"_\{([^{}]*)\}", r"_\1", text)
        text = re.sub(r"\^\{([^{}]*)\}", r"^(\1)", text)
        text = re.sub(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", text)
        text = re.sub(r"\\sqrt\[(\d)\]\{([^{}]*)\}", r"((\2)^(1/\1))", text)
        text = re.sub(r"\\sqrt\{([^{}]*)\}", r" sqrt(\1)", text)
    return text


def plain(text: str) -> str:
    if "\\" in text or "$" in text:
        text = _without_latex(text)
    if not text.isascii():
        text = text.replace("³√", "∛").replace("⁴√", "∜")
        text = re.sub(r"\^?([⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+)", lambda raised: f"^({raised[1].translate(_RAISED)})", text)
        text = re.sub(
            "(?<=[0-9])[¼-¾⅐-⅞]|([¼-¾⅐-⅞])",
            lambda part: f"({part[0]})" if part[1] else f" {part[0]}",
            re.sub("(?<=[0-9]) (?=[¼-¾⅐-⅞])", "", text),
        )
        text = re.sub("(?<=[0-9])(?=[₀-₉])", "?", text)
        text = re.sub(r"(?<=\d)[·・･](?=\d)(?!10 ?\^)", "?", text)  # 72·9 is a decimal to some, a product to others
        text = unicodedata.normalize("NFKC", text.translate(_BEFORE_NFKC)).translate(_AFTER_NFKC)
        text = re.sub(r"(?<![ァ-ヶ])ー", "-", text)
    else:
        text = text.translate(_AFTER_NFKC)
    text = re.sub(r"\^ ?1/([2-9])(?![0-9.])", r"^(1/\1)", text)  # nobody writes a first power
    return " ".join(re.sub(r"\s*[\r\n]+\s*(?![=≈≒(\s])", "; ", text.strip()).replace("**", "^").split())
