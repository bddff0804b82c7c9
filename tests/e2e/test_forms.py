"""The generated forms."""

import pytest

from handlers import commands
from handlers.commands.help import example_text

HEAT = "/alt af arrhenius ea=0.7 tuse=30 tstress=100"
CALCULATIONS = [command for command in commands.all_commands() if command.is_calculation]


def filled(form, **values):
    """A label ends in its key, unless its words already name it."""
    for key, value in values.items():
        keyed = [label for label in form.labels if label.endswith(f"({key})")]
        named = [label for label in form.labels if key in label.lower().replace(",", "").split()]
        form.fill((keyed or named)[0], value)
    return form


def heat_form(person, channel=None):
    assert person.type("/alt af", channel) is None
    return filled(person.wait_for_modal("Still needed"), ea="0.7", tuse="30", tstress="100")


def test_the_result_previews_as_it_is_typed(engineer):
    form = heat_form(engineer).wait_for("Acceleration factor 152×")
    filled(form, tstress="hot").wait_for("tstress=hot is not a temperature")


def test_choosing_a_model_swaps_its_fields_and_keeps_what_was_typed(engineer):
    form = heat_form(engineer)
    form.fill("Failure mechanism", "Inverse power")
    form.wait_for("Exponent n")
    assert "Activation energy Ea" not in form.labels
    form.fill("Failure mechanism", "Peck")
    form.wait_for("Use humidity")
    assert (form.value("Activation energy"), form.value("Use temperature")) == ("0.7", "30")


def test_errors_sit_on_their_fields(engineer):
    form = filled(heat_form(engineer), tuse="-400", hours="6m")
    form.submit()
    assert {label: text.split(" is ")[0] for label, text in form.errors.items()} == {
        "Use temperature (tuse)": "tuse=-400",
        "Test time of each unit (hours)": "hours=6m",
    }


def test_reset_empties_the_form(engineer):
    form = heat_form(engineer).wait_for("152×")
    form.click("Reset")
    assert not form.wait_for("Still needed").value("Activation energy")


def test_more_options_show_the_rarer_keys_and_a_second_model(engineer):
    form = heat_form(engineer)
    form.click("More options")
    form.wait_for("Known Weibull shape").fill("Multiplied by", "Exponential voltage")
    filled(form.wait_for("Gamma"), gamma="1", vuse="1", vstress="2").wait_for("414×")


@pytest.mark.parametrize("channel", ["reliability", "suppliers", "Reviewer"])
def test_a_result_is_private_unless_the_person_chooses(engineer, reviewer, channel, settle):
    heat_form(engineer, channel).submit()
    assert engineer.wait_for("152×", channel).ephemeral
    form = heat_form(engineer, channel)
    form.click("More options")
    form.wait_for("Where should").fill("Where should it go?", "This conversation")
    form.submit()
    settle()
    seen = reviewer.sees("Engineer" if channel == "Reviewer" else channel)
    assert ["ALT-2" in message for message in seen] == [True]


def test_a_form_left_open_past_the_response_url_still_answers(slack, engineer):
    form = heat_form(engineer, "suppliers")
    slack.clock.advance(3600)
    form.submit()
    engineer.wait_for("152×", "alt")


def test_a_global_shortcut_answers_in_a_direct_message_or_a_chosen_channel(engineer, reviewer):
    engineer.shortcut("Acceleration factor")
    filled(engineer.wait_for_modal(), ea="0.7", tuse="30", tstress="100").submit()
    engineer.wait_for("152×", "alt")
    engineer.shortcut("Acceleration factor")
    form = filled(engineer.wait_for_modal(), ea="0.7", tuse="30", tstress="100")
    form.click("More options")
    form.wait_for("Where should").fill("Where should it go?", "A channel")
    engineer.wait_for_modal("Conversation").fill("Conversation", "general")
    form.submit()
    reviewer.wait_for("ALT-2", "general")


def test_plan_a_test_carries_the_inputs_and_asks_what_to_solve_for(engineer):
    engineer.click(engineer.type(HEAT), "Plan a test")
    form = engineer.wait_for_modal("What to find")
    assert form.value("Test temperature") == "100"
    assert not form.value("Units on test")
    form.fill("What to find", "Units on test")
    form.wait_for("(hours)")
    filled(form, hours="1000", mission="10y", r="95%").submit()
    engineer.wait_for("Test 26 units for 1,000 h")  # ln 0.1 / (1.74 · ln 0.95) is 25.8.


def test_a_field_emptied_in_an_edit_stays_empty(engineer):
    engineer.type("/alt preset hours=5")
    engineer.click(engineer.type(f"{HEAT} hours=2000"), "Edit")
    filled(engineer.wait_for_modal(), hours="").submit()
    assert "2,000 h → 1,000 h" in engineer.wait_for("Compared with ALT-1")


def test_a_form_starts_from_the_channels_presets(engineer):
    engineer.type("/alt preset tuse=40")
    engineer.type("/alt af peck")
    form = engineer.wait_for_modal("Use humidity")
    assert form.value("Use temperature") == "40"


def test_a_trigger_that_has_expired_offers_to_try_again(slack, engineer):
    slack.faults.error("views.open", "expired_trigger_id")
    engineer.type("/alt plan")
    engineer.click(engineer.wait_for("time to open the form ran out"), "Retry")
    assert engineer.wait_for_modal().title == "Plan a test"


def test_a_profile_can_be_pasted_from_a_spreadsheet(engineer):
    engineer.type("/alt profile")
    form = filled(engineer.wait_for_modal(), ea="0.7", tstress="125")
    form.fill(
        next(label for label in form.labels if "egment" in label),
        "Temperature (C)\tHours\n25\t7884\n105\t876",
    )
    form.submit()
    engineer.wait_for("307 h")


@pytest.mark.parametrize(
    "command", [c for c in CALCULATIONS if not c.takes_data], ids=lambda c: c.name
)
def test_a_calculation_has_a_form_a_record_a_what_if_and_a_report(engineer, settle, command):
    engineer.type(f"/alt {example_text(command, command.examples[0])}")
    settle()
    engineer.click(engineer.wait_for("ALT-1 ·"), "Edit")
    engineer.wait_for_modal(command.title).submit()
    settle()
    again = engineer.wait_for("Compared with ALT-1")
    assert "No input changed." in again
    engineer.click(again, "Report")
    assert engineer.wait_for("ALT-2.pdf", "alt", timeout=60).files[0].content[:4] == b"%PDF"


def test_a_value_that_a_form_took_from_a_preset_is_not_called_typed(engineer):
    engineer.type("/alt preset tuse=40 tstress=100")
    engineer.type("/alt af")
    filled(engineer.wait_for_modal(), ea="0.7", tstress="125").submit()
    assert "From this channel's presets: tuse=40." in engineer.wait_for("ALT-1 ·")


@pytest.mark.parametrize(
    ("first", "kept"),
    [
        ("compare tuse=55 arrhenius ea=0.7 beta=1 vs arrhenius ea=0.65 beta=4", "Of 2 mechanisms"),
        ("profile arrhenius ea=0.7 90%@25 10%@85", "under this profile"),
    ],
)
def test_the_plan_form_keeps_every_mechanism_and_segment(engineer, first, kept):
    command, _, rest = first.partition(" ")
    engineer.click(engineer.type(f"/alt {command} mission=5y tstress=125 {rest}"), "Plan")
    filled(engineer.wait_for_modal(), r="99%", units="77").submit()
    assert kept in engineer.wait_for("ALT-2 ·")


@pytest.mark.parametrize("command", CALCULATIONS, ids=lambda c: c.name)
def test_a_form_opens_with_at_most_eight_inputs(engineer, command):
    engineer.type(f"/alt {command.name}")
    assert 2 <= len(engineer.wait_for_modal().labels) <= 8


def test_a_mechanism_and_a_standard_test_fill_the_fields_and_are_cited(engineer):
    form = heat_form(engineer)
    form.fill("Failure mechanism", "Humidity corrosion, Peck")
    assert form.wait_for("Use humidity").value("Activation energy") == "0.79"
    form.fill("Standard test", "THB")
    assert form.wait_for("Units on test").value("Test humidity") == "85%"
    filled(form, rhuse="60").submit()
    reply = engineer.wait_for("ALT-1 ·")
    assert "From Humidity corrosion, Peck" in reply
    assert "263×" in reply  # exp(0.79/k · (1/303.15 − 1/358.15)) · (85/60)^2.66


def test_a_field_life_is_in_years_unless_it_has_a_unit(engineer):
    engineer.type("/alt plan arrhenius ea=0.7 tuse=30 tstress=100 mission=87600")
    engineer.click(engineer.wait_for("ALT-1 ·"), "Edit")
    form = engineer.wait_for_modal("Test for 575 h")
    assert form.value("Field life to cover, in years") == "87600h"
    filled(form, mission="5").wait_for("Test for 288 h")
    filled(form, mission="50000").wait_for("50000 years is unlikely")


def test_a_form_from_a_refusal_keeps_a_second_stress_and_lists_the_rest(engineer):
    text = "/alt af arrhenius ea=0.7 tuse=55 tstress=125 vuse=3.3 vstress=4.1 gamma=2 oven=3"
    engineer.click(engineer.type(text), "Open in a form")
    form = engineer.wait_for_modal("385×")
    assert "no field for oven=3" in form


def test_a_plan_starts_from_what_to_find(engineer):
    engineer.type("/alt plan")
    form = engineer.wait_for_modal()
    assert form.labels[0] == "What to find"
    form.fill("What to find", "Sample size for a success run")
    filled(form.wait_for("Confidence"), r="95%").wait_for("Test 45 units")  # ln 0.1 / ln 0.95
    assert len(form.labels) == 4


def test_the_answer_stands_under_the_field_that_is_typed_in(engineer):
    text = filled(heat_form(engineer), ea="0.6").wait_for("→ Acceleration factor 74.3×").text
    assert text.index("Activation energy") < text.index("→") < text.index("Use temperature")
