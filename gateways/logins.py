"""Who may connect."""

import hashlib
import hmac
import secrets
from dataclasses import dataclass

from engine.reference.firms import Member


@dataclass(frozen=True)
class Secret:
    """A salted hash of a password. Making or checking one is slow, so do it off the loop."""

    salt: bytes
    digest: bytes

    @classmethod
    def of(cls, password: str) -> "Secret":
        salt = secrets.token_bytes(16)
        return cls(salt, _hash(password, salt))

    def matches(self, password: str) -> bool:
        return hmac.compare_digest(_hash(password, self.salt), self.digest)


@dataclass(frozen=True)
class Login:
    gateway: str
    comp_id: str
    member: Member
    secret: Secret
    demo: bool = False
    """Its password is public, so it works from this computer only."""


def _hash(password: str, salt: bytes) -> bytes:
    return hashlib.scrypt(password.encode(), salt=salt, n=2**14, r=8, p=1)
