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
    "thou": "thou",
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
    "force_pound": "lbf lb lbs pound pounds ポンド",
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
    "ppm": "ppm με microstrain",
    "count": (
        "巻 巻き turn turns coil coils rev revs revolution revolutions 回 回転 倍 times 本 個 枚 teeth cycle cycles"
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
