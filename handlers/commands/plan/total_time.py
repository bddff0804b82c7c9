"""The total time on test that shows a failure rate, however it is split among units."""

from engine.demonstration import MtbfTarget, mtbf_from_exposure
from handlers.commands.next_command import carried
from handlers.commands.plan.request import PlanRequest
from handlers.models.facts import kelvin_facts, model_notes, range_facts
from handlers.reply import figures
from handlers.reply.answer import Fact, NextCommand, Reply, Table


def total_time(request: PlanRequest) -> Reply:
    model, target, failures = request.model, request.target, request.failures
    assert isinstance(target, MtbfTarget)

    def needed(failures: int) -> float:
        confidence = request.tail_confidence
        proved = mtbf_from_exposure(exposure=model.af, failures=failures, confidence=confidence)
        return target.mtbf / proved.lower

    totals = {count: needed(count) for count in range(failures, failures + 3)}
    shown = figures.requirement(totals[failures])
    allowed = f"at most {figures.counted(failures, 'failure')}" if failures else "no failures"
    test = f" {model.conditions('test')}" if model.spec.laws else ""
    use = f" {model.conditions('use')}" if model.values else ""
    rows = tuple((str(count), figures.requirement(total)) for count, total in totals.items())
    outcome = carried(request, "bounds", devicehours=shown.replace(",", ""))
    return Reply(
        title=f"Test for {shown} device-hours",
        headline=(
            f"{shown} device-hours{test} with {allowed} would show {request.target_words}"
            f"{use}, with {figures.percent(request.cl)} confidence."
        ),
        results={
            "hours": None,
            "units": None,
            "devicehours": totals[failures],
            "af": model.af,
            "options": [{"devicehours": total, "failures": f} for f, total in totals.items()],
            "pass_probability": None,
        },
        facts=(
            Fact("Acceleration factor", figures.factor(model.af)),
            *range_facts(model),
            *kelvin_facts(model),
        ),
        tables=(Table("With failures allowed", ("Failures", "Device-hours"), rows),),
        notes=(*model_notes(model), "Add units= for the hours of each, or hours= for the units."),
        warnings=tuple(request.cautions(model)),
        method=f"{model.title}, constant failure rate.",
        assumed=(*(() if model.values else ("af=1",)), "failures", "cl"),
        working=(
            *model.working(),
            (
                f"Total time = MTBF · χ²({figures.precise(request.tail_confidence)}; "
                f"{2 * failures + 2}) / (2 · AF) = {figures.six_digits(totals[failures])} h"
            ),
        ),
        steps=(NextCommand("Enter the outcome", outcome, opens_form=True),),
        proof=outcome,
        chartable=False,
    )
