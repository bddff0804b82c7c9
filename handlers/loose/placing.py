"""Telling use from test, and finding a key for each value that has none."""

from itertools import pairwise

from handlers.grammar.units import time_unit
from handlers.loose.naming import STRESS_KINDS, Text
from handlers.loose.scanning import Item
from handlers.loose.vocabulary import SIDES, Label, label_of

_OTHER_SIDE = {"use": "stress", "stress": "use"}
_STRESS_LABELS = [Label(stress=kind) for kind in STRESS_KINDS]
_USUAL_EA_EV = (0.1, 2)
_USUAL_CONFIDENCES = (50, 60, 70, 75, 80, 85, 90, 95, 99)
_COOLEST_OVEN = 45


def place(text: Text) -> list[str]:
    """Fills in keys. Gives the `1000h@85` words of a profile or of lives at temperatures."""
    _guess_kinds(text)
    _find_humidities(text)
    groups = _conditions(text)
    _sides_by_words(text, groups)
    segments = _segments(text)
    times = _times_at_temperatures(text)
    _temperatures(text, times)
    for group in groups:
        if len(sides := {value.side for value in group} - {""}) > 1:
            text.doubts.append(f"I can't tell whether {group[0].text} is in use or in the test.")
        for value in group:
            value.side = value.side or min(sides, default="")
    for kind in sorted(STRESS_KINDS):
        _sides_by_size(text, text.open_values(kind))
    _times(text, times)
    for value in text.open_values(*STRESS_KINDS):
        value.key = value.side and value.kind + value.side
    _the_rest(text)
    return segments


def _guess_kinds(text: Text) -> None:
    temperatures = text.open_values("t")
    if any(value.key in ("eta", "median") for value in text.values) and len(temperatures) == 1:
        temperatures[0].key = "" if temperatures[0].side else "mission"  # As in t=500.
    has_ea = any(value.key == "ea" or value.kind == "energy" for value in text.values)
    for value in text.open_values("bare"):
        if value.side:
            value.kind = "t"
        elif not has_ea and "." in value.text and _USUAL_EA_EV[0] <= value.size <= _USUAL_EA_EV[1]:
            value.key, has_ea = "ea", True
            if "arrhenius" not in text.spare_words:
                text.doubts.append(f"I can't tell whether {value.text} is Ea.")
    for first, second in pairwise(text.values):
        link = text.between(first, second) or []
        is_arrow = link[:1] and link[0].endswith(">") and not (first.key or second.key)
        if is_arrow and {first.kind, second.kind} == {"bare", "t"}:
            first.kind = second.kind = "t"
    if len(bare := text.open_values("bare")) == 2 and has_ea and not text.open_values("t"):
        bare[0].kind = bare[1].kind = "t"


def _find_humidities(text: Text) -> None:
    is_damp = text.asks("humidity", anywhere=True) or bool(text.open_values("rh"))
    for first, second in pairwise(text.values):
        is_next = text.between(first, second) in ([], ["and"]) and not second.key
        if is_damp and is_next and (first.kind, second.kind) == ("t", "percent"):
            second.kind = "rh"


def _conditions(text: Text) -> list[list[Item]]:
    """Stresses of different kinds that stand together, as in `85C 85%RH 5V`."""
    groups: list[list[Item]] = []
    for value in text.open_values(*STRESS_KINDS):
        last = groups[-1] if groups else []
        link = text.between(last[-1], value) if last else None
        named = {word for word in link or () if label_of(word, assigns=False) in _STRESS_LABELS}
        is_near = link is not None and set(link) - named <= {"/", "and", "at", "@"}
        is_free = not (value.is_assigned or (last and last[-1].is_assigned and link != ["/"]))
        if is_near and is_free and all(value.kind != other.kind for other in last):
            last.append(value)
        else:
            groups.append([value])
    return groups


def _sides_by_words(text: Text, groups: list[list[Item]]) -> None:
    """A word such as `field` is about what stands next to it, or else the stress that follows."""
    free = [g for g in groups if not any(value.side for value in g)]
    for index, word in reversed(list(enumerate(text.items))):
        label = label_of(word.text, assigns=False) if word.text[0].isalpha() else None
        if not (label and label.side) or word.is_used:
            continue
        options = [*free, *([time] for time in text.open_values("time", "cycles") if not time.side)]
        before = [g for g in options if text.items.index(g[-1]) < index]
        after = [g for g in options if g not in before and g[0].clause == word.clause]
        after.sort(key=lambda group: text.items.index(group[0]))
        near = [g for g in after if _touch(text, word, g[0])]
        near += [g for g in before if _touch(text, g[-1], word)]
        near.sort(key=lambda group: group not in free)
        if chosen := next(iter(near or [g for g in after if g in free]), None):
            for value in chosen:
                value.side = label.side
            free = [group for group in free if group is not chosen]


def _touch(text: Text, first: Item, second: Item) -> bool:
    link = text.between(first, second)
    return link is not None and all(
        word in ("at", "@", ":", "=", "for") or label_of(word, assigns=False) in _STRESS_LABELS
        for word in link
    )


def _segments(text: Text) -> list[str]:
    temperatures = [value for value in text.open_values("t") if not value.side]
    if text.asks("ea"):
        amounts = [v for v in text.values if v.kind == "time" or v.key in ("mission", "hours")]
    elif text.asks("profile") or len(text.open_values("t")) > 2:
        amounts = [value for value in text.open_values("percent") if not value.side]
        amounts = amounts or [value for value in text.open_values("time") if not value.side]
    else:
        return []
    if len(amounts) != len(temperatures) or len(amounts) < 2:
        return []
    for value in (*amounts, *temperatures):
        text.items.remove(value)
    unit = {"bare": "h"}
    pairs = zip(amounts, temperatures, strict=True)
    return [f"{amount.text}{unit.get(amount.kind, '')}@{at.text}" for amount, at in pairs]


def _times_at_temperatures(text: Text) -> dict[Item, Item]:
    """For each time that is spent at a temperature, that temperature."""
    found: dict[Item, Item] = {}
    timed = [value for value in text.values if value.kind in ("time", "t")]
    # In `at 125C for 10 years at 55C`, the years are at 55 °C: so "at" is tried first.
    for joiners in ({"at", "@"}, {"for", "/"}, set()):
        for first, second in pairwise(timed):
            link = text.between(first, second)
            if link is None or first.kind == second.kind or first.is_assigned or second.is_assigned:
                continue
            time, at = (first, second) if first.kind == "time" else (second, first)
            is_joined = (
                bool(joiners & set(link))
                and (time is first) == ("at" in joiners)
                and all(word in joiners or label_of(word, assigns=False) for word in link)
            )
            if (is_joined if joiners else not link) and not (time in found or at in found.values()):
                found[time] = at
    return found


def _temperatures(text: Text, times: dict[Item, Item]) -> None:
    temperatures = text.open_values("t")
    if len(temperatures) == 1 and text.asks("temperature", anywhere=True):
        temperatures[0].side = "use"  # The test's is what is asked for.
    if len(temperatures) != 2 or any(value.side for value in temperatures):
        return
    cool, hot = sorted(temperatures, key=lambda value: value.size)
    spent = {at: time for time, at in times.items()}
    if cool in spent and hot in spent:
        is_clear = spent[hot].size < spent[cool].size
    else:
        # Either way round, the two are equivalent in the same way.
        is_clear = bool(spent) and text.asks("equivalence")
        is_clear |= hot in spent and (spent[hot].side == "stress" or spent[hot].key == "hours")
        is_clear |= cool in spent and (spent[cool].side == "use" or spent[cool].key == "mission")
    if is_clear:
        cool.side, hot.side = SIDES


def _sides_by_size(text: Text, values: list[Item]) -> None:
    """The harsher of two is the test. That is certain only where an arrow or a word agrees."""
    if len(values) == 1 and not values[0].side:
        value = values[0]
        is_mild = value.kind == "t" and value.size < _COOLEST_OVEN
        value.side = "use" if is_mild or value.kind == "f" else "stress"
        if value.kind != "f":
            text.doubts.append(f"I can't tell whether {value.text} is in use or in the test.")
    if len(values) != 2 or all(value.is_assigned and value.side for value in values):
        return
    mild, harsh = sorted(values, key=_harshness)
    if mild.side != "stress" and harsh.side != "use" and (mild.side or harsh.side):
        is_certain = True
    elif _harshness(mild) == _harshness(harsh) and mild.side != harsh.side:
        mild.side = mild.side or _OTHER_SIDE[harsh.side]
        harsh.side = _OTHER_SIDE[mild.side]
        return
    else:
        link = text.between(mild, harsh) if values[0] is mild else None
        is_certain = any(word.endswith(">") for word in link or ()) and not (
            mild.side or harsh.side
        )
    if not is_certain:
        text.doubts.append(f"I can't tell which of {mild.text} and {harsh.text} is the test.")
    mild.side, harsh.side = SIDES


def _harshness(value: Item) -> float:
    low, dots, high = value.text.partition("..")
    if value.kind == "dt" and dots:
        return abs(Item("", 0, high.rstrip("FK")).size - Item("", 0, low.rstrip("FK")).size)
    return value.size * {"k": 1e3, "m": 1e-3}.get(value.unit[:1] * (len(value.unit) > 1), 1)


def _times(text: Text, times: dict[Item, Item]) -> None:
    for time, at in times.items():
        is_short = time_unit(time.unit) not in ("y", "mo")
        if time.key == "mission" and at.side == "stress" and is_short:
            text.doubts.append(f"I can't tell whether {time.text} is the test or the field life.")
            time.key = "hours"
        elif time.side and at.side and time.side != at.side:
            text.doubts.append(f"I can't tell whether {time.text} is the test or the field life.")
        elif at.side == "use" or time_unit(time.unit) != "y":
            time.side = time.side or at.side
        elif not time.key:
            text.doubts.append(f"I can't tell whether {time.text} is the test or the field life.")
    for time in text.open_values("time"):
        time.key = {"use": "mission", "stress": "hours"}.get(time.side, "")
    for time in sorted(text.open_values("time"), key=lambda time: -time.size):
        keys, unit = {value.key for value in text.values}, time_unit(time.unit)
        is_longer = len(text.open_values("time")) > 1
        is_mission = unit == "y" or "hours" in keys or is_longer or "eta" in keys
        is_unclear = (
            not is_mission and "mission" not in keys and (unit == "mo" or text.asks("plan"))
        )
        time.key = "mission" if (is_mission or is_unclear) and "mission" not in keys else "hours"
        if is_unclear or (is_longer and unit != "y"):
            text.doubts.append(f"I can't tell whether {time.text} is the test or the field life.")


def _the_rest(text: Text) -> None:
    for value in text.open_values("energy"):
        value.key = "ea"
    for value in text.open_values("cycles"):
        value.key = "" if value.side == "use" else "cycles"
    keys = {value.key for value in text.values}
    percents = text.open_values("percent")
    if len(percents) == 1 and "cl" not in keys and percents[0].size in _USUAL_CONFIDENCES:
        percents[0].key = "cl"
        if "r" not in keys and (
            "mission" in keys or not keys & {"units", "devicehours", "failures"}
        ):
            text.doubts.append(f"I can't tell whether {percents[0].text} is the confidence.")
