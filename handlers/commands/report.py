"""report: a saved result as a PDF, or all of a project's as one dossier."""

from contextlib import suppress
from itertools import islice
from typing import Annotated

from pydantic import Field

from handlers.commands.history import saved
from handlers.grammar.quantities import Text
from handlers.models.keys import Words
from handlers.reply.errors import UserError, excerpt
from handlers.reply.records import Conversation, Record
from handlers.requests.command import Command, Dossier, Example, Recalled
from handlers.requests.one_record import OneRecord
from handlers.requests.rules import at_least_one, excludes

MOST_RESULTS = 100


class ReportRequest(OneRecord):
    """Get a saved result as a PDF, or all of a project's results as one qualification dossier.

    A dossier holds your own results and those shared in this conversation. Asked for where others
    see it, it holds only the shared ones. The limit is 100 results.
    """

    rules = (
        at_least_one("id", "project", otherwise="Give a result's id, such as ALT-42, or project=."),
        excludes("id", "project", otherwise="is for a dossier. Drop it, or the id."),
    )

    id: Annotated[tuple[str, ...], Words()] = Field(
        (), title="Result's id", description="Such as ALT-42. history lists them."
    )
    project: Text = Field("", title="Project", description="For a dossier, in place of an id.")


def answer(request: ReportRequest) -> Recalled | Dossier:
    if request.id:
        return Recalled(request.records.get(request.number), as_report=True)
    records = request.records
    assert isinstance(records, Conversation)
    channel = records.signature.channel

    def may_be_filed(record: Record) -> bool:
        return not records.is_public or record.is_shared_in(channel)

    scopes = [True] if records.is_public else [True, False]
    found = {
        record.number: record
        for in_channel in scopes
        for record in islice(saved(records, in_channel, "", request.project), MOST_RESULTS + 1)
    }
    name = excerpt(request.project)
    if not found:
        whose = "shared here" if records.is_public else "of yours, or shared here,"
        raise UserError(f"No result {whose} has project={name}. Add that key to a command.")
    if len(found) > MOST_RESULTS:
        raise UserError(f"{name} has over {MOST_RESULTS} results. Delete those that were trials.")
    parents = [record.parent for record in found.values()]
    while parents:
        if (number := parents.pop()) and number not in found:
            with suppress(UserError):  # The dossier says where a chain breaks off.
                if may_be_filed(parent := records.get(number)):
                    found[number] = parent
                    parents.append(parent.parent)
    seen = (
        record
        if record.author == records.signature.user and not records.is_public
        else record.seen_from(channel)
        for _, record in sorted(found.items())
    )
    return Dossier(request.project, tuple(seen))


COMMAND = Command(
    "report",
    "Report",
    ReportRequest,
    answer,
    [Example("By its id", "ALT-42"), Example("A dossier", "project=Atlas")],
)
