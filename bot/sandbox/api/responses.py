"""A response URL: a short-lived right to answer where a person acted."""

from bot.sandbox import publishing
from bot.sandbox.basics import SlackError
from bot.sandbox.blockkit.tree import Json
from bot.sandbox.world import World

USES = 5
LIFE_SECONDS = 30 * 60


def respond(world: World, key: str, body: Json) -> None:
    target = world.response_urls.get(key)
    if target is None or world.clock.now() - target.issued > LIFE_SECONDS:
        raise SlackError("expired_url")
    if target.uses >= USES:
        raise SlackError("used_url")
    channel, deletes = target.channel, body.get("delete_original")
    content = None
    if body.get("text") or body.get("blocks") or not deletes:
        content = publishing.accept(world, channel.workspace, "response_url", body)
    target.uses += 1
    original = channel.messages.get(target.original_ts or "")
    if original and deletes:
        publishing.delete(world, original)
    elif original and content and body.get("replace_original", True):
        publishing.edit(world, original, content)
        return
    if content:
        only_for = None if body.get("response_type") == "in_channel" else target.user.id
        publishing.post(world, channel, content, thread_ts=body.get("thread_ts"), only_for=only_for)
