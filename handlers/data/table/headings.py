"""What a column's header says that it holds."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from handlers.data.table.labels import levels_in
from handlers.grammar.units import StressKind, Unit, stress_unit, time_unit
from handlers.models.laws import DWELL, FREQUENCY, STRESSES

Role = Literal["time", "start", "status", "count", "tally", "stress", "label", "unknown"]


def _any(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(words.split())})\b".replace("_", " "))


_TIME = _any(
    r"\w*time times ttf tte life lives age duration elapsed \w*dauer \w*zeit temps duree tiempo "
    r"tempo mttf mileage readouts? inspection inspected (?:failed|fail|failure)_at 时间 寿命"
)
_END = re.compile(r"(?:interval )?(?:end|right|upper|to|stop|until|bis|ende|fin|r)(?: .*)?")
_START = _any(
    r"start begin left lower from previous von debut inicio ^l$ ^t(?:ime)?_1$ "
    r"last_(?:inspect\w*|ok|good|pass\w*|seen|read\w*|check\w*)"
)
_STATUS = _any(
    r"status state results? outcome events? (?:un)?cens\w* fail\w* susp\w* surviv\w* pass(?:ed)? "
    r"f_(?:or_)?[scp] [spc]_(?:or_)?f "
    r"dead died alive running run_?out observed zustand ergebnis ausfall "
    r"ausgefallen etat statut resultat estado 状态 状態"
)
_COUNT_WORDS = (
    r"counts?|freq|frequency|qty|quantity|number|num|n|units|parts|devices|pcs|anzahl|nombre|"
    r"cantidad|数量"
)
_COUNT = re.compile(
    rf"(?:(?:no|nr|unit|sample|of|{_COUNT_WORDS}) )*(?:{_COUNT_WORDS})(?: in (?:group|state))?"
    r"|(?:number|no|n) of \w+|group size"
)
_TALLY = _any(r"number num no n count qty quantity")
_LABEL = _any(
    r"id serial sn s_n lot batch date datum timestamp comments? notes? remarks? operator name "
    r"position slot socket board mode cause mechanism analysis location index row ^no$ "
    r"^(?:unit|sample|specimen|part|device|dut|item)(?:_(?:no|nr|number|num))?$"
)
_MEASURED = _any(
    r"leak\w* final initial output drift shift breakdown forward threshold at_fail\w* tolerance"
)
_RATE = _any(r"per rate ramp repair")
_NO_UNIT = re.compile(r"(?i)(?<!time)(?<=\w)\(s\)|\d[\d,.]* ?(?:h|hrs?|hours)\b")
"""A plural, as in `Part(s)`, or a time, as in `Status at 1000 h`."""
_PREFIXED = re.compile(r"(?<![^\W_])(?:[mµun]s|[kK](?:h|[hH]rs?|hours)|[kKM]cyc(?:les)?)\b")
_SCALED = re.compile(
    r"(?i)thousand|million|kilo(?!m)|mega|milli|micro|hundred|billion|"
    r"\b1,?000s\b|[x×] ?10|\b10\^|\bk ?(?:h|cyc)"
)
_SCALES = {
    "k": re.compile(
        r"(?i)(?<!\d )(?<!of )(?:thousand|kilo|(?<![\d,])1,?000(?![\d,])|10\^3\b|\bk ?(?:h|cyc))"
    ),
    "M": re.compile(r"(?i)(?<!\d )(?<!of )(?:million|mega|10\^6\b)"),
}
_SCALED_UNITS = {("k", "h"), ("k", "cycles"), ("M", "cycles")}
_GENERIC = _any(
    r"values? data obs\w* points? responses? total approx\w* actual exact end lifetimes"
)
_CYCLING = _any(r"dwell cycl(?:e|ing)_(?:rate|freq\w*) cycles_(?:(?:a|per)_)?day")
_STRESSES: dict[StressKind, re.Pattern[str]] = {
    "swing": _any(r"delta_?t(?:emp\w*)? d_?t δ_?t swing temp\w*_(?:range|delta)"),
    "humidity": _any(r"r_?h hum humid\w* \w*feuchte\w* humedad 湿度"),
    "temperature": _any(
        r"\w*temperat\w* temps?[cfk]? t_?(?:j|a|amb|case|stress|use) 温度 температура"
    ),
    "voltage": _any(r"volts? voltage v vdd vcc vgs vstress bias spannung tension voltaje 电压"),
    "current": _any(r"current amps? strom"),
    "vibration": _any(r"vibration g_?rms"),
    "other": _any(r"stress load pressure force strain torque field power speed"),
}
# `Frequency` alone is a count, so the stresses of cycling have the stricter pattern above.
_NAMED_BY_HEADER = [s for s in STRESSES if s.header and s not in (FREQUENCY, DWELL)]


@dataclass(frozen=True)
class Heading:
    """What a header says of its column. `kind` is for a stress."""

    role: Role
    kind: StressKind = "other"
    unit: str = ""


def words_of(header: str) -> str:
    """
    >>> words_of("FailureTime_Durée (h)")
    'failure time duree h'
    """
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z])(?=[A-Z][a-z])", " ", header[:200])
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c)
    )
    return " ".join(re.findall(r"[^\W\d_]+|\d+", letters.lower()))


def time_unit_in(header: str) -> str:
    """Empty if there is none. A scaled unit is kept as written, so that nothing converts it."""
    words = words_of(_NO_UNIT.sub("", header)).split()
    named = [word for word in words if len(word) > 3 or word in ("hr", "hrs")]
    # A short word is a unit only at the end, and not in `Temp min` or `Status F/S`.
    rest = " ".join(words[:-1])
    others = (_STATUS, *_STRESSES.values())
    is_status = _STATUS.fullmatch(" ".join(words))
    if _TIME.search(rest) or not (is_status or any(pattern.search(rest) for pattern in others)):
        named += words[-1:]
    unit = time_unit(_bracketed(header)) or next(filter(None, map(time_unit, named[::-1])), "")
    if prefixed := _PREFIXED.search(header):
        return time_unit(prefixed[0].replace("us", "µs")) or prefixed[0]
    if unit in ("", "ms", "µs", "kh", "kcycles", "Mcycles") or not _SCALED.search(header):
        return unit
    prefix = next((p for p, words in _SCALES.items() if words.search(header)), "?")
    return (
        (prefix + unit if (prefix, unit) in _SCALED_UNITS else "") or _bracketed(header) or header
    )


def unread_time_unit(header: str) -> str:
    """What stands where a header of times would name its unit, if it is no unit that we know.

    >>> [unread_time_unit(h) for h in ("Life (fortnights)", "Landings", "Time (to failure)", "y")]
    ['fortnights', 'Landings', '', '']
    """
    header = _NO_UNIT.sub("", header[:200])
    if time_unit_in(header) or levels_in(header):
        return ""
    if scale := _SCALED.search(header):
        return _bracketed(header) or scale[0]
    inside = _bracketed(header)
    described = (_TIME, _STATUS, _START, _GENERIC)
    if re.search(r"[^\W\d_]", inside) and not any(p.search(words_of(inside)) for p in described):
        return inside
    # A plural that says nothing else, such as Landings, is what the column counts.
    counted = re.sub(r"(?i)[ _]*(?:to|at|until|before)[ _]*fail\w*", "", header)
    is_plural = re.fullmatch(r"[^\W\d_]{3,}s", counted)
    return counted if is_plural and not any(p.search(words_of(counted)) for p in described) else ""


def stress_unit_in(header: str) -> Unit | None:
    if degrees := re.search(
        r"(?i)(?:°|\bdeg(?:rees?)?)[ ._]?[cfk]\b|celsius|fahrenheit|kelvin", header
    ):
        return stress_unit(degrees[0])
    if named := re.search(r"\bin ([CFK])\b", header):
        return stress_unit(named[1])
    last = re.split(r"[\s_,.]+", header.strip())[-1]
    glued = re.sub(r"(?i)^(?:temp(?:erature)?|t)[/-]?|^r\.?h", "", last)
    return stress_unit(_bracketed(header)) or stress_unit(last) or stress_unit(glued)


def _bracketed(header: str) -> str:
    match = re.search(r"[(\[]([^()\[\]]{1,30})[)\]]", header)
    return match[1].strip() if match else ""


def heading(header: str) -> Heading:
    """
    >>> heading("Last Inspected (Hr)").role, heading("Chamber temp (°F)")
    ('start', Heading(role='stress', kind='temperature', unit='F'))
    """
    header = header[:200]
    words = words_of(header)
    unit = time_unit_in(header)
    stated, stress = stress_unit(_bracketed(header)), _stress(header, words)
    is_time = bool(unit or (_TIME.search(words) and not (stated and stress)))
    if _CYCLING.search(words):
        return Heading("stress", unit=_bracketed(header))
    if _RATE.search(words) or (_MEASURED.search(words) and not is_time):
        return Heading("unknown")
    if _LABEL.search(words) and not time_unit(_bracketed(header)) and not stated:
        return Heading("label")
    if is_time:
        return Heading("start" if _START.search(words) else "time", unit=unit)
    if _COUNT.fullmatch(words) and not _STATUS.search(words.removesuffix("state")):
        return Heading("count")
    if _STATUS.search(words) and not (stress and stress.kind != "other"):
        return Heading("tally" if _TALLY.search(words) else "status")
    if stress or _START.search(words):
        return stress or Heading("start")
    return Heading("time" if _END.fullmatch(words) or header in ("t", "t2") else "unknown")


def _stress(header: str, words: str) -> Heading | None:
    unit = stress_unit_in(header)
    kind = next((kind for kind, names in _STRESSES.items() if names.search(words)), None)
    if kind in (None, "other") and unit and unit.kind != "humidity":
        # A last letter alone, as in `Oven C` or `Group A`, is a name.
        marked = _bracketed(header) or re.search(r"(?i)°|deg|celsius|kelvin|^t[ _/]", header)
        alone = stress_unit(header) and (len(header) > 1 or header == "V")
        if kind or marked or alone or unit.name == "kV":
            kind = unit.kind
    if kind is None and any(re.search(s.header, words) for s in _NAMED_BY_HEADER):
        kind = "other"
    if kind is None:
        return None
    fits = unit and unit.kind == ("temperature" if kind == "swing" else kind)
    return Heading("stress", kind, unit.name if unit and fits else _bracketed(header))
