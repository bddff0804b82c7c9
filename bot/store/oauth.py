"""Installations and OAuth state for Bolt's own flow. Only bot tokens are kept, encrypted."""

import hashlib
import json
import logging
import secrets
import time
from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from functools import partial
from typing import Any

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from slack_sdk.oauth import InstallationStore, OAuthStateStore
from slack_sdk.oauth.installation_store import Bot, Installation
from sqlalchemy import ColumnElement, Connection, delete, select, update

from bot.store.cache import BriefCache
from bot.store.engines import upsert
from bot.store.errors import StoreRefused, StoreUnavailable
from bot.store.query_queue import deadline_in
from bot.store.store import Store
from bot.store.tables import installations

_NO_WORKSPACE = ""
_URL_SAFE = str.maketrans("+/", "-_")  # openssl writes the other alphabet of base64.
_RENEW_SECONDS = 120 * 60  # Bolt renews a token that has less than this left.
_RENEWAL_TURN_SECONDS = 15.0

Place = tuple[str, str]
"""An enterprise and a team, of which one is empty.

A workspace keeps its install when it joins an organisation, so its team alone finds it.
"""


def new_key() -> str:
    return Fernet.generate_key().decode()


def cipher_of(keys: Sequence[str]) -> MultiFernet:
    """Raises StoreRefused for a key that is malformed."""
    try:
        return MultiFernet([Fernet(key.translate(_URL_SAFE)) for key in keys])
    except ValueError:
        raise StoreRefused(
            "ALTBOT_ENCRYPTION_KEYS needs one or more keys, each 32 random bytes in base64. "
            "Make one with: openssl rand -base64 32"
        ) from None


class Installations(InstallationStore):
    """The first of `keys` encrypts, and any of them decrypts."""

    def __init__(self, store: Store, keys: Sequence[str], *, cache_seconds: float = 30.0) -> None:
        self._cipher = cipher_of(keys)
        self._store = store
        self._cache: BriefCache[Bot] = BriefCache(cache_seconds)
        self._unsaved: dict[Place, Bot] = {}

    @property
    def logger(self) -> logging.Logger:
        return logging.getLogger(__name__)

    def save(self, installation: Installation) -> None:
        self._write(installation.to_bot())

    def save_bot(self, bot: Bot) -> None:
        """Called with a renewed token. The old refresh token is spent, so this one must last."""
        try:
            self._write(bot)
        except StoreUnavailable:
            self._unsaved[_place(bot.enterprise_id, bot.team_id, bot.is_enterprise_install)] = bot

    def find_bot(
        self,
        *,
        enterprise_id: str | None,
        team_id: str | None,
        is_enterprise_install: bool | None = False,
    ) -> Bot | None:
        """While the store is down, gives the last one seen, or else raises StoreUnavailable."""
        place = _place(enterprise_id, team_id, is_enterprise_install)
        if unsaved := self._unsaved.get(place):
            self.save_bot(unsaved)
            return _not_renewable(unsaved)
        try:
            bot = self._cached(place)
            return self._take_turn(place) if _seconds_left(bot) < _RENEW_SECONDS else bot
        except LookupError:
            self._cache.forget(place)
            return None
        except StoreUnavailable:
            if last := self._cache.last(place):
                return _not_renewable(last)
            raise

    def forget(
        self, enterprise_id: str | None, team_id: str | None, whole_organisation: bool
    ) -> None:
        """Drops the cached token, which another replica may have replaced."""
        self._cache.forget(_place(enterprise_id, team_id, whole_organisation))

    def delete_bot(self, *, enterprise_id: str | None, team_id: str | None) -> None:
        place = _place(enterprise_id, team_id, False)
        remove = delete(installations).where(_at(place))
        self._unsaved.pop(place, None)
        try:
            self._store.database.write(lambda connection: connection.execute(remove).rowcount)
        finally:
            self._cache.forget(place)

    def delete_installation(
        self, *, enterprise_id: str | None, team_id: str | None, user_id: str | None = None
    ) -> None:
        """Bolt calls this for users' tokens, and none is kept."""

    def verify(self) -> int:
        """Gives the number of installations. Raises StoreRefused if the keys miss any."""
        return len(self.bots())

    def bots(self) -> list[Bot]:
        """Every installation. Raises StoreRefused if the keys miss any."""
        return [self._unseal(row.sealed) for row in self._all()]

    def has_wrong_keys(self) -> bool:
        """Whether there are installations, and the keys open none of the first few."""
        query = select(installations.c.sealed).limit(20)
        sample = self._store.database.read(lambda c: c.scalars(query).all(), deadline_in(0.5))
        for sealed in sample:
            with suppress(StoreRefused):
                return not self._unseal(sealed)
        return bool(sample)

    def reencrypt(self) -> int:
        """Puts every installation under the first key, and gives their number."""
        rows = self._all()
        for row in rows:
            sealed = self._seal(self._unseal(row.sealed))
            # Matching the old text spares a token that was renewed in the meantime.
            change = update(installations).filter_by(**row._asdict()).values(sealed=sealed)
            self._store.database.write(partial(Connection.execute, statement=change))
        return len(rows)

    def _take_turn(self, place: Place) -> Bot:
        """A refresh token works once, so one request among all replicas gets to use it."""
        turn = f"renew {place}"
        if self._store.claims.claim(_NO_WORKSPACE, turn, _RENEWAL_TURN_SECONDS):
            return self._read(place)
        give_up = deadline_in(1.0)
        while _seconds_left(bot := self._read(place)) <= 0 and time.monotonic() < give_up:
            time.sleep(0.05)
        if _seconds_left(bot) >= _RENEW_SECONDS:
            self._cache.forget(place)
        return _not_renewable(bot)

    def _cached(self, place: Place) -> Bot:
        return self._cache.get(place, lambda: self._read(place))

    def _read(self, place: Place) -> Bot:
        """Raises LookupError, so that "not installed" is never cached."""
        query = select(installations.c.sealed).where(_at(place))
        query = query.order_by(installations.c.enterprise.desc())  # Of two, the one since joining.
        sealed = self._store.database.read(lambda connection: connection.scalar(query))
        if sealed is None:
            raise LookupError(place)
        return self._unseal(sealed)

    def _write(self, bot: Bot) -> None:
        place = _place(bot.enterprise_id, bot.team_id, bot.is_enterprise_install)
        enterprise, team = bot.enterprise_id or "", place[1]
        sealed = {"sealed": self._seal(bot)}

        def write(connection: Connection) -> None:
            elsewhere = installations.c.enterprise != enterprise
            connection.execute(delete(installations).where(_at(place), elsewhere))
            insert = upsert(connection, installations).values(
                enterprise=enterprise, team=team, **sealed
            )
            connection.execute(
                insert.on_conflict_do_update(index_elements=installations.primary_key, set_=sealed)
            )

        self._store.database.write(write)
        self._cache.forget(place)
        self._unsaved.pop(place, None)
        with suppress(StoreUnavailable, LookupError):
            self._cached(place)  # So that it is at hand if the store goes down.

    def _all(self) -> Sequence[Any]:
        return self._store.database.read(
            lambda connection: connection.execute(select(installations)).all(), deadline_in(10)
        )

    def _seal(self, bot: Bot) -> str:
        return self._cipher.encrypt(json.dumps(vars(bot)).encode()).decode()

    def _unseal(self, sealed: str) -> Bot:
        try:
            return Bot(**json.loads(self._cipher.decrypt(sealed)))
        except InvalidToken:
            raise StoreRefused(
                "No key in ALTBOT_ENCRYPTION_KEYS opens a stored Slack token. Put the key that "
                "encrypted it back in the list, or install the app in that workspace again."
            ) from None


class OAuthStates(OAuthStateStore):
    """A state works once, on any replica, until it expires."""

    def __init__(self, store: Store, *, seconds: float = 600.0) -> None:
        self._claims = store.claims
        self._seconds = seconds

    @property
    def logger(self) -> logging.Logger:
        return logging.getLogger(__name__)

    def issue(self, *args: Any, **kwargs: Any) -> str:
        state = secrets.token_urlsafe(32)
        self._claims.claim(_NO_WORKSPACE, _state_key(state), self._seconds)
        return state

    def consume(self, state: str) -> bool:
        return self._claims.release(_NO_WORKSPACE, _state_key(state))


def _state_key(state: str) -> str:
    return "oauth " + hashlib.sha256(state.encode(errors="replace")).hexdigest()


def _place(enterprise: str | None, team: str | None, whole_organisation: bool | None) -> Place:
    return (enterprise or "", "") if whole_organisation or not team else ("", team)


def _at(place: Place) -> ColumnElement[bool]:
    enterprise, team = place
    at_team = installations.c.team == team
    return at_team if team else at_team & (installations.c.enterprise == enterprise)


def _seconds_left(bot: Bot) -> float:
    return (bot.bot_token_expires_at or float("inf")) - time.time()


def _not_renewable(bot: Bot) -> Bot:
    without = copy(bot)
    without.bot_refresh_token = None
    return without
