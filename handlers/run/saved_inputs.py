"""Carrying inputs from one command to another."""

from handlers import commands
from handlers.grammar.parser import parse
from handlers.grammar.statement import Statement
from handlers.reply.records import Record
from handlers.requests.arguments import Arguments
from handlers.requests.resolver import sourced, takes_groups


def handed_on(record: Record, command: str) -> Statement:
    """A record's given inputs. Another command also gets what the record worked out."""
    given = parse(record.answer.repeat, commands.NAMES)
    if command != given.command:
        steps = [parse(step.text, commands.NAMES) for step in record.answer.reply.steps]
        onward = [step for step in steps if step.command != given.command]
        if exact := [step for step in onward if step.command == command]:
            given = given.with_tokens(exact[0].tokens)
        elif onward:
            known = {token.key for token in onward[0].tokens}
            # In a text with groups, the rest belongs to the groups that the step left behind.
            is_grouped = takes_groups(commands.command(given.command).request)
            rest = (token for token in given.pairs if token.key not in known and not is_grouped)
            given = given.with_tokens([*onward[0].tokens, *rest])
        given = given.without(*commands.command(command).request.never_carried_in)
    return sourced(given, record.id)


def usable(carried: Statement) -> Statement:
    """The statement without the keys that its command does not take."""
    request = commands.command(carried.command).request
    if takes_groups(request):
        return carried
    arguments = Arguments(request, carried)
    arguments.fill_from_references()
    keys = {"", "model", *arguments.keys(arguments.spec())}
    return carried.with_tokens(t for t in carried.tokens if request.key_for(t.key) in keys)
