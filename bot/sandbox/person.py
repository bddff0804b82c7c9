"""One person's hands and eyes. Tests and the page both act through it."""

from bot.sandbox import commands, interactions, payloads
from bot.sandbox.basics import NotPossibleError, wait_for
from bot.sandbox.blockkit.text import as_message
from bot.sandbox.model import Conversation, Message, User
from bot.sandbox.screen import Screen, Upload, attach, find_control, find_conversation
from bot.sandbox.transport import Ack
from bot.sandbox.world import World

Channel = str | Conversation | None
Thread = str | Message | None
DEFAULT_CHANNEL = "reliability"
LONGEST_MESSAGE = 40_000


class Person:
    """A `channel` is a name, an id, or the other side of a direct message, such as "alt".

    A `thread` is any message in it, which also gives the channel, or its parent's ts.
    """

    def __init__(self, world: World, user: User) -> None:
        self._world = world
        self.user = user
        self.id = user.id

    def channel(self, name: Channel = None) -> Conversation:
        return find_conversation(self.user, name or DEFAULT_CHANNEL)

    def type(
        self,
        text: str,
        channel: Channel = None,
        thread: Thread = None,
        file: Upload | list[Upload] | None = None,
    ) -> Message | None:
        """Gives the message posted or, for a slash command, the reply in its ack if any."""
        where, thread_ts = self._place(channel, thread)
        uploads = file if isinstance(file, list) else [file] if file else []
        if len(text) > LONGEST_MESSAGE:
            raise NotPossibleError(f"A message can have at most {LONGEST_MESSAGE:,} characters.")
        if not text.startswith("/"):
            return self._say(text, where, thread_ts, uploads)
        name = text.split()[0]
        if thread_ts:
            raise NotPossibleError(
                f"{name} is not supported in threads. Mention @{self._world.bot_name} instead."
            )
        if uploads:
            raise NotPossibleError(
                f"{name} cannot carry a file. Mention @{self._world.bot_name} instead."
            )
        if name == "/invite":
            return commands.invite(self._world, self.user, where, text.removeprefix(name).strip())
        return self.command(text, where).reply

    def command(self, text: str, channel: Channel = None) -> Ack:
        """A slash command, with the time that its ack took and any error."""
        return commands.run(self._world, self.user, self.channel(channel), text)

    def sees(self, channel: Channel = None, thread: Thread = None) -> list[Message]:
        """A conversation's own messages, or the replies in one of its threads, oldest first."""
        where, thread_ts = self._place(channel, thread)
        with self._world.lock:
            return [
                message
                for message in where.messages.values()
                if message.thread_ts == thread_ts and message.only_for in (None, self.id)
            ]

    def wait_for(
        self, words: str, channel: Channel = None, thread: Thread = None, timeout: float = 10
    ) -> Message:
        """The latest message from the app or Slack with these words in its text or a file name."""

        def find() -> Message | None:
            people = self.user.workspace.users
            latest_first = reversed(self.sees(channel, thread))
            return next((m for m in latest_first if m.author not in people and words in m), None)

        return wait_for(find, timeout, lambda: f"{words!r} is not in {self.sees(channel, thread)}")

    def click(self, message: Message, label: str) -> Ack | None:
        """A button or a menu's option. A confirmation, if it asks for one, is given."""
        control = find_control(self._visible(message).blocks, label)
        return interactions.press(self._world, self.user, message, *control)

    def shortcut(self, name: str, message: Message | None = None) -> Ack:
        """A global shortcut, or one from a message's menu."""
        source = self._visible(message) if message else None
        return interactions.shortcut(self._world, self.user, name, source)

    def copy_link(self, message: Message) -> str:
        return self._world.permalink(self._visible(message))

    @property
    def modal(self) -> Screen | None:
        """The modal on top, if any is open."""
        return next((Screen(self._world, view) for view in self.user.modals[-1:]), None)

    def wait_for_modal(self, words: str = "", timeout: float = 10) -> Screen:
        return wait_for(
            lambda: modal if (modal := self.modal) and words in modal else None,
            timeout,
            lambda: f"no modal says {words!r}; on top is {self.modal!r}",
        )

    def home(self, timeout: float = 10) -> Screen:
        """Opens the Home tab, and waits for the app to publish it afresh."""
        before = self.user.home and self.user.home.hash
        self.open_home()
        view = wait_for(
            lambda: home if (home := self.user.home) and home.hash != before else None,
            timeout,
            lambda: "the app has not published the Home tab",
        )
        return Screen(self._world, view)

    def open_home(self) -> None:
        world = self._world
        body = {"type": "app_home_opened", "user": self.id, "tab": "home"}
        with world.lock:
            view = {"view": payloads.view(world, self.user.home)} if self.user.home else {}
            place = {"channel": self.channel(world.bot_name).id}
            envelope = payloads.event(world, self.user.workspace, body["type"], body | place | view)
        if envelope:
            world.sender.send_event(envelope)

    def _say(
        self, text: str, where: Conversation, thread_ts: str | None, uploads: list[Upload]
    ) -> Message:
        world, workspace = self._world, self.user.workspace
        tab = world.setting("features.app_home", {})
        closed = tab.get("messages_tab_read_only_enabled") or not tab.get("messages_tab_enabled")
        if where.kind == "im" and where.has_bot and closed:
            raise NotPossibleError("Sending messages to this app has been turned off.")
        with world.lock:
            content = as_message(text, workspace.names)
            files = [attach(world, self.user, upload) for upload in uploads]
            message = world.post(where, self.id, content, thread_ts=thread_ts, files=files)
            envelope = payloads.message_event(world, message)
            bot = f"<@{workspace.bot_user_id}>"
            if bot in content["text"] and not where.has_bot:
                advice = "" if where.kind == "im" else f" Add it with `/invite @{world.bot_name}`."
                world.tell(
                    self.user, where, f"{bot} is not in this conversation.{advice}", thread_ts
                )
        if envelope:
            world.sender.send_event(envelope)
        return message

    def _place(self, channel: Channel, thread: Thread) -> tuple[Conversation, str | None]:
        if not isinstance(thread, Message):
            return self.channel(channel), thread
        if thread.ephemeral and not thread.thread_ts:
            raise NotPossibleError("A message that only you can see has no thread.")
        return self.channel(thread.channel), thread.thread_ts or thread.ts

    def _visible(self, message: Message) -> Message:
        """A message that the app has just deleted still counts, so a double click can be played."""
        if self.id not in message.channel.members or message.only_for not in (None, self.id):
            raise NotPossibleError(f"{self.user.name} cannot see {message!r}.")
        return message
