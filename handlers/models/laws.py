"""Every acceleration law. A new one is a definition here, and a section of docs/models.md."""

import math

from engine.laws import (
    BOLTZMANN_EV_PER_K,
    INVERSE_KT,
    LOG,
    MINUS,
    MINUS_LOG,
    MINUS_LOG_KELVIN,
    MINUS_PERCENT_SQUARED,
    PLUS,
    ZERO_CELSIUS_IN_KELVIN,
)
from handlers.grammar import quantities as kinds
from handlers.models.definitions import Constant, Fill, Law, LawTerm, Stress

_VOLTS = ("In the field, such as 3.3V, 900mV or 26kV.", "In the test, such as 5V or 40kV.")

TEMPERATURE = Stress(
    "temperature",
    "t",
    kinds.TEMPERATURE,
    "°C",
    lowest=-ZERO_CELSIUS_IN_KELVIN,
    highest=kinds.HOTTEST,
    columns=("temperature",),
    hints=(
        "Of the part in the field. In °C, or with a unit: 55, 131F, 328K.",
        "Of the part in the test. In °C, or with a unit: 125, 257F, 398K.",
    ),
)
HUMIDITY = Stress(
    "humidity",
    "rh",
    kinds.HUMIDITY,
    highest=1,
    columns=("humidity",),
    hints=(
        "Relative humidity in the field, such as 60%.",
        "Relative humidity in the chamber, such as 85%.",
    ),
)
ANY_STRESS = Stress(
    "stress",
    "s",
    kinds.ANY_STRESS,
    columns=("other", "voltage", "current", "vibration", "humidity", "swing"),
    hints=(
        "Load, voltage or another stress in the field, with any unit.",
        "In the same unit as in use.",
    ),
)
ANY_VOLTAGE = Stress("voltage", "v", kinds.ANY_STRESS, columns=("voltage", "other"), hints=_VOLTS)
VOLTAGE = Stress(
    "voltage", "v", kinds.VOLTS, "V", lowest=-math.inf, columns=("voltage", "other"), hints=_VOLTS
)
CURRENT_DENSITY = Stress(
    "current density",
    "j",
    kinds.ANY_STRESS,
    phrase="a current density of {}",
    columns=("current", "other"),
    hints=("In the field, such as 1MA/cm2.", "In the test, such as 2MA/cm2."),
)
SWING = Stress(
    "temperature swing",
    "dt",
    kinds.SWING,
    "°C",
    "a swing of {}",
    highest=kinds.HOTTEST,
    columns=("swing",),
    hints=(
        "Peak less low in the field, in °C, such as 50.",
        "Peak less low, such as 165, or both ends, as in -40..125.",
    ),
)
FREQUENCY = Stress(
    "cycle rate",
    "f",
    kinds.AMOUNT,
    "cycles a day",
    "{} cycles a day",
    header="freq|rate|day",
    hints=("Cycles a day in the field, such as 2.", "Cycles a day in the chamber, such as 24."),
)
DWELL = Stress(
    "dwell time",
    "dwell",
    kinds.DURATION,
    "h",
    "a dwell of {}",
    header="dwell|soak|hold",
    hints=(
        "Time at the peak in the field, such as 8h.",
        "Time at the peak in the test, such as 15min.",
    ),
)
VIBRATION = Stress(
    "vibration",
    "g",
    kinds.ANY_STRESS,
    phrase="a vibration level of {}",
    columns=("vibration", "other"),
    hints=("In g rms in the field, such as 1.5.", "In g rms on the shaker, such as 4."),
)

EA = Constant(
    "ea",
    "Activation energy Ea",
    kinds.ENERGY,
    unit="eV",
    hint="In eV, or with a unit: 0.7, 700meV, 67.5kJ/mol.",
)
_N = Constant(
    "n",
    "Exponent n",
    kinds.NUMBER,
    hint="The power of the stress ratio, such as 3. It is not the sample size.",
)
_HUMIDITY_M = Constant(
    "m", "Humidity exponent m", kinds.NUMBER, hint="The power of the humidity ratio, such as 2.66."
)
_RATE_M = Constant(
    "m",
    "Cycle rate or dwell exponent m",
    kinds.NUMBER,
    hint="The power of the ratio of rates or dwells, such as 1/3.",
)
_HUMIDITY_B = Constant("b", "Humidity constant b, per %²", kinds.NUMBER, hint="Such as 5.57e-4.")
_GAMMA = Constant(
    "gamma",
    "Gamma, per volt",
    kinds.NUMBER,
    unit="per V",
    hint="The fall in ln(life) for each volt, such as 2.",
)
_TPOWER = Constant(
    "tpower", "Power of T", kinds.NUMBER, default=1, hint="The power of the ratio of temperatures."
)
_C = Constant(
    "c",
    "Linear constant c, per K",
    kinds.NUMBER,
    default=0,
    unit="per K",
    hint="The rise in ln(life) for each kelvin.",
)
_Q10 = Constant(
    "q10",
    "Factor for each 10 °C",
    kinds.POSITIVE,
    to_coefficient=lambda q10: math.log(q10) / 10,
    from_coefficient=lambda slope: math.exp(10 * slope),
    hint="Q10, such as 2.",
)
_DOUBLING = Constant(
    "doubling",
    "Rise that doubles the rate",
    kinds.SWING,
    to_coefficient=lambda rise: math.log(2) / rise,
    from_coefficient=lambda slope: math.log(2) / slope,
    unit="°C",
    hint="In place of Q10, in °C, such as 10.",
)


def _power(constant: Constant, stress: Stress, *, synonym: bool = False) -> LawTerm:
    return LawTerm(constant, stress, MINUS_LOG, "({test} / {use})^{constant}", synonym=synonym)


def _solder(alloy: str, n: str, m: str, ea_over_k: float) -> Fill:
    ea = f"{ea_over_k * BOLTZMANN_EV_PER_K:.9f}"
    return Fill(f"typical {alloy} solder values", {"n": n, "m": m, "ea": ea})


_ARRHENIUS = LawTerm(
    EA, TEMPERATURE, INVERSE_KT, "exp({constant} / k · (1/{use} − 1/{test}))", "reciprocal-kelvin"
)

_ALL = (
    Law(
        "arrhenius",
        "Arrhenius",
        "Heat speeds a chemical or diffusion process",
        ((_ARRHENIUS,),),
        "ea=0.7 tuse=30 tstress=100",
    ),
    Law(
        "power",
        "Inverse power",
        "Life falls as a power of voltage, load or any other stress",
        ((_power(_N, ANY_STRESS), _power(_N, ANY_VOLTAGE, synonym=True)),),
        "n=3 suse=16V sstress=50V",
    ),
    Law(
        "peck",
        "Peck",
        "Heat and humidity corrode plastic-packaged parts",
        ((_ARRHENIUS,), (_power(_HUMIDITY_M, HUMIDITY),)),
        "ea=0.79 m=2.66 tuse=30 rhuse=60 tstress=85 rhstress=85",
    ),
    Law(
        "lawson",
        "Lawson",
        "Heat and the square of humidity age parts in damp heat, as in automotive tests",
        (
            (_ARRHENIUS,),
            (
                LawTerm(
                    _HUMIDITY_B,
                    HUMIDITY,
                    MINUS_PERCENT_SQUARED,
                    "exp({constant} · ((100 · {test})² − (100 · {use})²))",
                    "linear",
                ),
            ),
        ),
        "ea=0.45 b=5.57e-4 tuse=23 rhuse=65 tstress=65 rhstress=93",
    ),
    Law(
        "eyring",
        "Eyring",
        "Arrhenius with a power of T and a linear term",
        (
            (_ARRHENIUS,),
            (LawTerm(_TPOWER, TEMPERATURE, MINUS_LOG_KELVIN, "({test} / {use})^{constant}"),),
            (LawTerm(_C, TEMPERATURE, PLUS, "exp({constant} · ({use} − {test}))", "linear"),),
        ),
        "ea=0.6 tuse=40 tstress=100",
    ),
    Law(
        "voltage",
        "Exponential voltage",
        "Life falls exponentially with voltage, as in oxide breakdown",
        ((LawTerm(_GAMMA, VOLTAGE, MINUS, "exp({constant} · ({test} − {use}))", "linear"),),),
        "gamma=2 vuse=3.3 vstress=5",
    ),
    Law(
        "q10",
        "Q10",
        "A fixed factor for each 10 °C, as in shelf-life tests",
        (
            (
                LawTerm(_Q10, TEMPERATURE, MINUS, "{constant}^(({test} − {use}) / 10 K)", "linear"),
                LawTerm(
                    _DOUBLING, TEMPERATURE, MINUS, "2^(({test} − {use}) / {constant})", "linear"
                ),
            ),
        ),
        "q10=2 tuse=25 tstress=55",
    ),
    Law(
        "black",
        "Black",
        "Heat and current density drive electromigration",
        ((_ARRHENIUS,), (_power(_N, CURRENT_DENSITY),)),
        "ea=0.9 n=2 tuse=105 tstress=150 juse=1MA/cm2 jstress=2MA/cm2",
    ),
    Law(
        "coffin-manson",
        "Coffin-Manson",
        "Wider temperature swings speed fatigue",
        ((_power(_N, SWING),),),
        "n=2.65 dtuse=50 dtstress=165 fuse=2",
        counts_cycles=True,
    ),
    Law(
        "norris-landzberg",
        "Norris-Landzberg",
        "Solder fatigue, by swing, peak temperature and cycle rate",
        (
            (_power(_N, SWING),),
            (_ARRHENIUS,),
            (
                LawTerm(_RATE_M, FREQUENCY, LOG, "({use} / {test})^{constant}"),
                _power(_RATE_M, DWELL),
            ),
        ),
        "solder=sac dtuse=50 dtstress=165 tuse=75 tstress=125 fuse=2 fstress=24",
        counts_cycles=True,
        options={
            "solder": {
                "snpb": _solder("SnPb", "1.9", "1/3", 1414),
                "sac": _solder("SAC", "2.65", "0.136", 2185),
            }
        },
    ),
    Law(
        "vibration",
        "Vibration",
        "Fatigue life falls as a power of g rms",
        ((_power(_N, VIBRATION),),),
        "n=4 guse=1.5g gstress=4g",
    ),
)

LAWS = {law.name: law for law in _ALL}
STRESSES = tuple(dict.fromkeys(t.stress for law in _ALL for group in law.terms for t in group))
CONSTANT_KEYS = frozenset(t.constant.key for law in _ALL for group in law.terms for t in group)
SHORTHANDS = {"ipl": "power", "mlcc": "arrhenius+power", "thb": "peck+power"}
