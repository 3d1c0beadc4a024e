"""The unit symbols and names that people type, each with the pint units it can stand for."""

from collections import defaultdict

# A symbol listed under two units has two readings, and the expected dimension chooses.
_SYMBOLS = {
    "meter": "m メートル",
    "millimeter": "mm ミリ ミリメートル",
    "centimeter": "cm センチ センチメートル",
    "decimeter": "dm",
    "kilometer": "km キロメートル",
    "micrometer": "μm um micron microns ミクロン マイクロメートル",
    "nanometer": "nm",
    "inch": 'in inch inches " インチ',
    "foot": "ft foot feet ' フィート",
    "yard": "yd yard yards",
    "thou": "thou mil mils",
    "liter": "L liter liters litre litres リットル",
    "milliliter": "mL cc",
    "kilogram": "kg kgs キログラム",
    "gram": "g グラム",
    "metric_ton": "t tonne tonnes トン ton tons",
    "short_ton": "ton tons",
    "pound": "lb lbs lbm pound pounds ポンド",
    "slug": "slug slugs",
    "newton": "N ニュートン",
    "millinewton": "mN",
    "decanewton": "daN",
    "kilonewton": "kN キロニュートン",
    "meganewton": "MN メガニュートン",
    "force_kilogram": "kgf kp kgw kg重 kilopond 重量キログラム キログラム重",
    "force_gram": "gf",
    "force_metric_ton": "tf tonf 重量トン トン重",
    "force_pound": "lbf lb lbs pound pounds ポンド #",
    "force_ounce": "ozf oz",
    "kip": "kip kips klbf",
    "pascal": "Pa パスカル",
    "millipascal": "mPa",
    "hectopascal": "hPa",
    "kilopascal": "kPa キロパスカル",
    "megapascal": "MPa メガパスカル",
    "gigapascal": "GPa ギガパスカル",
    "bar": "bar",
    "standard_atmosphere": "atm",
    "psi": "psi",
    "ksi": "ksi kpsi",
    "megapsi": "Mpsi Msi",
    "force_pound / foot ** 2": "psf",
    "joule": "J ジュール",
    "millijoule": "mJ",
    "kilojoule": "kJ キロジュール",
    "megajoule": "MJ",
    "watt": "W ワット",
    "milliwatt": "mW",
    "kilowatt": "kW キロワット",
    "megawatt": "MW メガワット",
    "metric_horsepower": "PS 馬力 仏馬力 CV",
    "horsepower": "hp bhp horsepower 英馬力",
    "second": "s sec secs 秒",
    "millisecond": "ms msec",
    "minute": "min mins minute minutes 分",
    "hour": "h hr hrs hour hours 時間",
    "day": "day days 日",
    "hertz": "Hz cps ヘルツ hertz",
    "kilohertz": "kHz kilohertz",
    "radian": "rad rads ラジアン",
    "milliradian": "mrad",
    "microradian": "μrad urad",
    "degree": "deg degs degree degrees ° 度",
    "arcminute": "arcmin '",
    "revolution": "rev revs r revolution revolutions turn turns 回転 回",
    "revolutions_per_minute": "rpm",
    "revolutions_per_second": "rps",
    "mile / hour": "mph",
    "foot / minute": "fpm",
    # Temperatures are differences: 50 °C is a rise of 50 K.
    "kelvin": "K kelvin °C degC",
    "delta_degree_Fahrenheit": "°F degF",
    "percent": "% percent パーセント",
    "ppm": "ppm με microstrain μstrain",
    "count": (
        "巻 巻き turn turns coil coils rev revs revolution revolutions 回 回転 倍 times 本 個 枚 teeth cycle cycles "
        "サイクル"
    ),
}
_SPELT_OUT = ("meter", "gram", "newton", "pascal", "joule", "watt", "second", "radian")
# Nobody who types "mpa" or "NM" means these.
_CASE_SENSITIVE = {"mPa", "nm", "K", "L", "t", "g", "h", "r"}


def _tables() -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    exact: dict[str, list[str]] = defaultdict(list)
    folded: dict[str, list[str]] = defaultdict(list)
    for name, listed in _SYMBOLS.items():
        symbols = listed.split()
        if name.isalpha() and name.endswith(_SPELT_OUT):
            symbols += [word + plural for word in {name, name.replace("meter", "metre")} for plural in ("", "s")]
        for symbol in symbols:
            exact[symbol].append(name)
            if symbol not in _CASE_SENSITIVE:
                folded[symbol.lower()].append(name)
    return dict(exact), dict(folded)


EXACT, FOLDED = _tables()
WEIGHT_OF = {"kilogram": "force_kilogram", "metric_ton": "force_metric_ton", "short_ton": "force_ton"}


PINT_NAMES = tuple(dict.fromkeys((*_SYMBOLS, *WEIGHT_OF.values())))


_LARGE = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_SMALL = {"m": 1e-3, "μ": 1e-6, "u": 1e-6, "n": 1e-9}
_RARE = {"T": 1e12, "h": 1e2, "da": 1e1, "d": 1e-1, "c": 1e-2, "p": 1e-12}
_IN_WORDS = {
    1e12: "tera テラ",
    1e9: "giga ギガ",
    1e6: "mega メガ",
    1e3: "kilo キロ",
    1e2: "hecto ヘクト",
    1e1: "deca デカ",
    1e-1: "deci デシ",
    1e-2: "centi センチ",
    1e-3: "milli ミリ",
    1e-6: "micro マイクロ",
    1e-9: "nano ナノ",
    1e-12: "pico ピコ",
}
# Every pairing would make units of words and symbols such as "pin" and "Ts".
_TAKE = (
    (_LARGE | _SMALL | _RARE, "m g N Pa J W Hz rad bar L gf"),
    (_LARGE, "lb lbs lbf kip kips psi psf ft tf hp PS rev revs cycle cycles rpm h hr"),
    (_SMALL, "s sec in inch lbf psi deg"),
)
_PREFIXED = {
    prefix + symbol: (factor, symbol)
    for prefixes, symbols in _TAKE
    for prefix, factor in prefixes.items()
    for symbol in symbols.split()
}


def without_prefix(word: str) -> tuple[float, str] | None:
    """`GN` as 1e9 and `N`, for a word that is no symbol itself."""
    for factor, prefixes in _IN_WORDS.items():
        for prefix in prefixes.split():
            if word.lower().startswith(prefix) and len(word) > len(prefix) + 1:
                return factor, word[len(prefix) :]
    return _PREFIXED.get(word)
