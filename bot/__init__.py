"""All that talks to the world: Slack, the terminal, the store, documents and the sandbox."""

import handlers  # noqa: F401 (It makes the old names of moved modules importable, ours too.)
